"""Streams, on a stand-in with the little of BioSTEAM's interface that is used. tests/interop has the real one."""

from types import SimpleNamespace

import pytest
from chemicals import identifiers
from thermo import TDependentProperty

import thermo_ift as ift
from tests.stream_cases import CHEMICALS, StreamCases


class Stream:
    chemicals = tuple(SimpleNamespace(ID=ID, CAS=CAS, MW=MW) for ID, (CAS, MW) in CHEMICALS.items())

    def __init__(self, T=298.15, P=101325.0, **flows):
        self.T, self.P, self._flows = T, P, flows

    @property
    def imol(self):
        return self._flows

    @property
    def phases(self):
        return tuple(self._flows)

    @property
    def mol(self):
        return [sum(flows.get(ID, 0.0) for flows in self._flows.values()) for ID in CHEMICALS]

    def __getitem__(self, phase):
        return Stream(self.T, self.P, **{phase: self._flows[phase]})


class TestStandIn(StreamCases):
    @pytest.fixture
    def stream(self):
        return Stream


def test_compounds_load_under_biosteams_changes_which_stay_in_place(monkeypatch):
    empty = type("ChemicalMetadataDB", (), {"__module__": "thermosteam.chemicals.identifiers"})
    monkeypatch.setattr(TDependentProperty, "RAISE_PROPERTY_CALCULATION_ERROR", True)
    monkeypatch.setattr(identifiers, "ChemicalMetadataDB", empty)
    monkeypatch.setattr(identifiers, "pubchem_db", empty())
    by_name, by_formula = ift.LiquidVapor(["linoleic acid", "SrBr2"]).names
    assert (by_name, by_formula.split()[0]) == ("linoleic acid", "strontium")
    assert TDependentProperty.RAISE_PROPERTY_CALCULATION_ERROR
    assert isinstance(identifiers.pubchem_db, empty)
