// Random steps on every part of the core, and fuzzing of checkpoints, to run under sanitizers.
// Usage: core_tests [ROUNDS]
#include <iostream>

#include "ffd_trial.hpp"
#include "lane_trial.hpp"
#include "pair_trial.hpp"
#include "search_trial.hpp"

int main(int argument_count, char** arguments) {
  using namespace ffddb;
  using namespace ffddb::test;
  const auto rounds = static_cast<unsigned>(argument_count > 1 ? std::stoul(arguments[1]) : 150);
  const unsigned checkpoints = 15 * rounds;
  unsigned seed = 0;
  unsigned were_read = 0;
  double pair_updates = 0;
  try {
    replace_sources_of_dense_graph();
    update_weighted_grid();
    for (seed = 0; seed < rounds; ++seed) {
      // The larger graphs have work that is worth sharing between threads.
      const Vertex most_slots = seed % 10 == 0 ? 70 : 12;
      compare_queue_with_sorting(seed);
      if (seed % 5 == 0) compare_breadth_first_searches(seed);
      step_ffd_and_cache(seed, most_slots);
      if (seed % 3 == 0) compare_instruction_sets(seed);
      pair_updates += seed % 3 == 0 ? step_pair_update<WideLength>(seed, most_slots)
                                    : step_pair_update<Length>(seed, most_slots);
    }
    require(pair_updates > rounds / 2.0, "most steps do not reach the pair update");
    for (seed = 0; seed < checkpoints; ++seed) were_read += fuzz_checkpoint(seed);
    require(were_read > checkpoints / 20 && were_read < checkpoints / 10 * 9,
            "the fuzzing does not reach both outcomes");
  } catch (const std::exception& error) {
    std::cerr << "seed " << seed << ": " << error.what() << '\n';
    return 1;
  }
  std::cout << rounds << " random sequences agree; of " << checkpoints << " damaged checkpoints, "
            << checkpoints - were_read << " were refused and none did harm\n";
}
