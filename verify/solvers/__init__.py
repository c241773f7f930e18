"""Independent cross-checks by general solvers. They use no algorithm of the engine."""
