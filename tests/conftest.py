def pytest_addoption(parser):
    parser.addoption("--every-mutant", action="store_true", help="and not a seeded choice of them")
    parser.addoption("--points", type=int, default=5, help="to try in each sampler's range")
