"""The model is plain data: frozen, picklable, and free of any file."""

import pickle
import subprocess
import sys
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest
from truth import close

from symdyn_cli import model as model_module
from symdyn_cli.errors import InputError, LimitError
from symdyn_cli.exact.atoms import symbol, symbol_of
from symdyn_cli.exact.evaluate import value_of
from symdyn_cli.exact.functions import apply, exp
from symdyn_cli.exact.radicals import sqrt
from symdyn_cli.exact.scalar import ONE
from symdyn_cli.model import Model, Order, Origin
from symdyn_cli.operators.matrices import Matrices

w = symbol("w", real=True)
ROOT, WAVE = sqrt(2 * ONE) * sqrt(1 + w * w), apply("sin", w) * exp(w / 2)


@pytest.fixture
def model():
    """Two terms, whose closure is sl(2)."""
    return Model(Matrices(2), {(0, 1): ROOT, (1, 0): WAVE}, parameters={"w": w})


def test_a_model_is_frozen(model):
    with pytest.raises(FrozenInstanceError):
        model.linear = True


def test_a_model_needs_no_file(model):
    assert model.algebra.names == ("g1", "g2", "g3") and model.order == (0, 1, 2)
    assert model.algebra.element(model.eta) == model.hamiltonian


def test_a_replaced_model_keeps_nothing_that_was_worked_out(model):
    assert (model.order, len(model.eta)) == ((0, 1, 2), 2)
    assert replace(model, requested_order=Order(("3", "..."))).order == (2, 0, 1)
    smaller = replace(model, hamiltonian={(0, 1): w})
    assert (smaller.order, smaller.eta) == ((0,), {0: w})
    assert model.order == (0, 1, 2)


def test_the_closure_is_found_when_it_is_asked_for_and_only_once(model, monkeypatch):
    calls, true_closure = [], model_module.closure_with_charges
    monkeypatch.setattr(
        model_module, "closure_with_charges", lambda *given: calls.append(given) or true_closure(*given)
    )
    copy = pickle.loads(pickle.dumps(replace(model, name="copy")))
    assert copy.names == {"w"} and not calls
    assert copy.algebra is copy.algebra and copy.eta and len(calls) == 1


def test_a_closure_is_refused_late_and_at_the_place_of_the_hamiltonian(model):
    placed = replace(model, origin=Origin(hamiltonian="line 4"))
    bounded, empty = replace(placed, max_dimension=2), replace(placed, hamiltonian={})
    with pytest.raises(LimitError, match="line 4"):
        _ = bounded.algebra
    with pytest.raises(InputError, match="line 4: The Hamiltonian is zero"):
        _ = empty.algebra


def test_roots_and_functions_keep_their_relations_through_a_pickle(model):
    eta = model.eta
    copy = pickle.loads(pickle.dumps(model))
    assert (copy.hamiltonian, copy.eta, copy.algebra.ad) == (model.hamiltonian, eta, model.algebra.ad)
    root, wave = copy.hamiltonian[0, 1], copy.hamiltonian[1, 0]
    assert root * root == 2 + 2 * w * w
    close(value_of(wave, {symbol_of(w): 0.7}), np.sin(0.7) * np.exp(0.35))


def test_a_pickled_model_works_in_a_process_that_has_seen_none_of_its_atoms(model):
    script = """import pickle, sys
model = pickle.load(sys.stdin.buffer)
pickle.dump([model.hamiltonian[0, 1] ** 2, model.hamiltonian[1, 0] ** 2, model.eta], sys.stdout.buffer)"""
    done = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(model), capture_output=True, check=True
    )
    assert pickle.loads(done.stdout) == [2 + 2 * w * w, WAVE * WAVE, model.eta]
