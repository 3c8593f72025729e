import json

import pytest

from app import cli


@pytest.fixture
def command(capsys):
    def call(*arguments):
        status = cli.main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return call


@pytest.fixture
def lines(command):
    def call(*arguments):
        status, out, err = command(*arguments, "--json")
        assert status == 0, err
        return [json.loads(line) for line in out.splitlines()]

    return call
