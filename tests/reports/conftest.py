import pytest

import omissions as om


@pytest.fixture
def papers():
    """Makes a list of invented papers from their numbers."""

    def make(numbers, name="list"):
        records = [
            om.Reference(line, doi=f"10.5555/p{n}", title=f"Paper {n}") for line, n in enumerate(numbers, 1)
        ]
        return om.References(name, "records", records)

    return make


@pytest.fixture
def votes(tmp_path):
    """Makes the matched decisions of two reviewers, from the records with each pair of votes."""

    def make(both, first, second, neither):
        pairs = ["yes,yes"] * both + ["yes,no"] * first + ["no,yes"] * second + ["no,no"] * neither
        path = tmp_path / "votes.csv"
        path.write_text("doi,Ann,Ben\n" + "".join(f"10.5555/p{n},{pair}\n" for n, pair in enumerate(pairs)))
        return om.match(om.read_references(path), include={"Ann": "yes", "Ben": "yes"})

    return make
