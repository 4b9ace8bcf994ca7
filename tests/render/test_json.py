"""What the JSON of a result echoes."""

import derivations


def test_a_claimed_density_is_given_back_as_it_was_understood():
    def root(rng):
        return rng.random() ** 0.5

    data = derivations.verify(root, pdf="3x", support="0, 1").require().to_json()
    assert (data["pdf"], data["support"]) == ("3*x", ["0", "1"])
