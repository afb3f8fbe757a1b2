"""Identities: a note keeps to its own states, however they are numbered."""

import numpy as np
import pytest

import thermo_ift as ift
from thermo_ift._notes import Reason, brief, holds, refusal, warning, weakest

ROWS = np.array([1, 4, 5])


def test_placing_a_note_among_more_states_and_narrowing_it_again():
    note = warning("Warm.", np.array([True, False, True]), wording=lambda state: f"State {state} is warm.")
    placed = note.placed_at(ROWS, 7)
    assert np.flatnonzero(placed.where).tolist() == [1, 5]
    assert placed.text_for(5) == note.text_for(2) == "State 2 is warm."
    narrowed = placed.narrowed_to(ROWS)
    assert (narrowed.where.tolist(), narrowed.text_for(2)) == (note.where.tolist(), note.text_for(2))


def test_a_note_on_all_its_states_is_not_one_on_the_others():
    assert np.flatnonzero(warning("Warm.").placed_at(ROWS, 7).where).tolist() == ROWS.tolist()
    assert not holds(warning("Warm.", False).placed_at(ROWS, 7).where)


@pytest.mark.parametrize(
    ("why", "error"),
    [
        ("It is ice.", ift.SinglePhaseError),
        (lambda state: "It is ice.", ift.SinglePhaseError),
        (lambda state: ift.InputError("It is ice."), ift.InputError),
    ],
)
def test_a_refusal_keeps_its_error_class_when_it_is_added_to(why, error):
    raised = refusal(Reason.FROZEN, why).followed_by("Raise T.").error_for(0)
    assert (type(raised), str(raised)) == (error, "It is ice. Raise T.")


def test_the_weakest_tier():
    assert weakest(["published", "estimated", "fitted"]) == "estimated"
    assert weakest(["fitted", "published"]) == "published"


def test_long_references_are_cut():
    assert (brief("a; b; c"), brief("a; b; c; d; e")) == ("a; b; c", "a; b; c; and 2 more")
