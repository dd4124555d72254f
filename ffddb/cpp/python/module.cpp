// The module ffddb._core. `ffddb/_core.pyi` declares its contents.
#include "python/conversions.hpp"

NB_MODULE(_core, module) {
  ffddb::python::bind_engines(module);
  ffddb::python::bind_pair_scores(module);
  ffddb::python::bind_analyses(module);
  ffddb::python::bind_edge_scores(module);
  ffddb::python::bind_weights(module);
}
