"""Operations on a graph, from a command line, a file or a pipe."""
