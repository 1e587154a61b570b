from dueline.search.algorithm import Algorithm

ALGORITHMS: tuple[Algorithm, ...] = ()
