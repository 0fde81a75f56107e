"""The `evolve` section of a file."""


def test_values_are_checked(cli):
    text = cli("examples", "rabi")
    cli.refuses("evolve", cli.file(text.replace(", Delta: 0", "")), saying="no value for Delta")
    cli.refuses("evolve", cli.file(text.replace("Delta: 0", "Detla: 0")), saying="Did you mean 'Delta'")
    cli.refuses("evolve", cli.file(text.replace("Delta: 0", "Delta: i")), saying="Delta is real")
    cli.refuses(
        "evolve", cli.file(text.replace("Omega(t): 1", "Omega(t): sqrt(5 - t)")), saying="complex at t = 5"
    )
    cli.refuses("evolve", "su3", saying="evolve")
