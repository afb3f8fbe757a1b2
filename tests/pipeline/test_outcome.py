"""Identities of an outcome's refusals and warnings."""

import numpy as np

import thermo_ift as ift
from thermo_ift._notes import Reason, refusal, warning
from thermo_ift.pipeline.outcome import Outcome, Phases


def outcome_with(*notes):
    return Outcome(Phases(np.full((3, 2, 2), 0.5), []), np.full(3, 0.03), np.full(3, 0.001), notes)


def mask(*states):
    return np.isin(range(3), states)


def test_of_two_refusals_the_first_counts():
    outcome = outcome_with(refusal(Reason.FROZEN, "Ice.", mask(0)), refusal(Reason.NO_DATA, "Unknown.", mask(0, 1)))
    assert outcome.found.tolist() == np.isfinite(outcome.sigma).tolist() == [False, False, True]
    assert [type(outcome.error_of(state)) for state in (0, 1)] == [ift.SinglePhaseError, ift.MissingDataError]
    outcome.refuse_first(refusal(Reason.NO_DATA, "Acid.", mask(0)))
    assert [str(outcome.error_of(state)) for state in (0, 1)] == ["Acid.", "Unknown."]


def test_a_refusal_of_no_state_is_none():
    assert not outcome_with(refusal(Reason.FROZEN, "Ice.", mask())).refusals


def test_a_warning_is_withdrawn_by_its_topic_and_not_by_its_text():
    outcome = outcome_with(warning("Supercooled.", topic="water"), warning("Supercooled.", mask(0, 1), topic="benzene"))
    outcome.withdraw("water", mask(0))
    assert [note.where.tolist() for note in outcome.notes] == [[False, True, True], [True, True, False]]
