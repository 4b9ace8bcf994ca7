"""Shrunk modules that the reader once got wrong. Their imports are left out."""

MODULES = {
    "a float that falls": """
        def sampler():
            x = 1.0
            while x > 0.2:
                x *= random.random()
            return x
    """,
    "a sum of a NumPy truth value": """
        def sampler():
            return (np.array(1) > 1).sum()
    """,
    "a constant that is whole only as it is spelt": """
        def sampler():
            return 1 % (1 - 0.9) > (random.random() < 2 / 3)
    """,
    "such a constant at the end of a range": """
        def sampler():
            return random.randrange(4) <= 0.3 / 0.1
    """,
    "such a constant in a product": """
        def sampler():
            return int(random.randint(1, 2) * (0.3 / 0.1))
    """,
    "such a constant on one path": """
        def sampler():
            return int(0.3 / 0.1 if random.random() < 0.5 else 1)
    """,
    "a tie at the end of a range": """
        def sampler():
            return (0.1 + 0.2 if random.random() < 0.5 else 0) <= 0.3
    """,
    "a tie at an atom of a continuous value": """
        def sampler():
            return min(random.random(), 0.1 + 0.2) == 0.3
    """,
    "a count from a float": """
        def sampler():
            x = random.random()
            while x < 2:
                x += 1
            return x
    """,
    "a count from a parameter": """
        def sampler(a):
            total = 0
            while a < 3:
                total += random.random()
                a += 1
            return total
    """,
    "a short list that is filled and not used": """
        def sampler():
            values = []
            while len(values) < 4:
                values.append(random.random())
            return random.random()
    """,
    "a loop of random length that looks up a table": """
        def sampler():
            total = 0
            for _ in range(int(3 * random.random())):
                total += [1, 2][int(random.random())]
            return 1
    """,
    "a long loop that may raise": """
        def sampler(n):
            x, values = random.random(), []
            for _ in range(n):
                if 3 * random.random() < x:
                    raise ValueError
                values.append(1)
            return x
    """,
}
