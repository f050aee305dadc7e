"""The proofs of the orderings: their verdicts, their pages, and that each step can fail."""

import json
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest
from support import EVERY_RULE, compile_tex, needs_tex

import symbolic_db as sdb
from symbolic_db import prove
from symbolic_db.process.rules import DEFINITIONS, Rule
from symbolic_db.proofs import orderings
from symbolic_db.proofs.lemmas import Stated
from symbolic_db.proofs.rates import local_rates
from symbolic_db.proofs.steps import ONE, Interval, R, identity, is_positive

THEOREMS = "amplifier", "spread", "curvature"
DEATH_BIRTH, STATED = Rule.parse("dB"), Stated()
cached_rates = cache(local_rates)


@pytest.fixture(autouse=True)
def read_each_rule_once(monkeypatch):
    monkeypatch.setattr(orderings, "local_rates", cached_rates)


def failing(proof):
    assert proof.verdict == "undecided"
    return {step.name for step in proof.steps if not step.holds}


@pytest.mark.parametrize("claim", THEOREMS)
def test_the_theorems_are_proved_and_say_what_is_left_to_the_reader(cli, claim):
    assert prove(claim=claim) == prove(claim.upper())
    assert prove(claim=claim)
    outcome = cli("prove", claim)
    assert outcome.status == 0
    assert "Verdict: proved." in outcome.out
    assert "left to the reader" in outcome.out
    assert outcome.out.isascii()
    assert not set("\\${}") & set(outcome.out)


def test_the_order_of_the_times_is_proved_only_at_neutrality(cli):
    proof = prove(claim="time-order")
    assert (proof.verdict, bool(proof), proof.argument_holds) == ("undecided", False, True)
    outcome = cli("prove time-order")
    assert outcome.status == 3
    assert "proved at r = 1, for every N" in outcome.out


@pytest.mark.parametrize("claim", THEOREMS)
def test_under_birth_death_arrangement_makes_no_difference(cli, claim):
    outcome = cli("prove --rule Bd --format json", claim)
    [result] = outcome.results
    assert (outcome.status, result["verdict"]) == (1, "refuted")
    assert result["counterexample"]["left"] == result["counterexample"]["right"]
    assert "Theorem" not in cli("prove --rule Bd", claim).out


@pytest.mark.parametrize("claim", [*THEOREMS, "time-order"])
@pytest.mark.parametrize("rule", [rule for rule in EVERY_RULE if rule != "dB"])
def test_no_other_rule_passes_for_death_birth(claim, rule):
    name, selection, _ = EVERY_RULE[rule]
    proof = prove(claim=claim, rule=name, selection=selection)
    assert not proof
    assert not proof.argument_holds
    assert ("on death" in proof.rule) == (selection == "death")


def test_the_rates_come_from_the_solvers_definition_of_the_rule(monkeypatch):
    monkeypatch.setattr(orderings, "local_rates", local_rates)
    monkeypatch.setitem(DEFINITIONS, ("dB", "birth"), DEFINITIONS["pairwise", "birth"])
    assert [prove(claim).verdict for claim in THEOREMS] == ["refuted"] * 3


def test_a_trace_of_birth_death_is_not_local():
    proof = prove(claim="amplifier", rule="mix:1/1000000")
    assert not proof
    assert [(step.name, step.holds) for step in proof.steps] == [("local", False)]


@pytest.mark.parametrize(
    ("claim", "spoilt", "steps"),
    [
        ("amplifier", {"lone_drift": (R - 1) ** 2 / (R + 2)}, {"drift"}),
        ("amplifier", {"lone_drift": (R - 1) / (R + 1)}, {"drift", "drift-below"}),
        ("amplifier", {"p": R / (R + 2)}, {"rates"}),
        ("curvature", {"d": STATED.d + 1}, {"exits", "weights", "curvature"}),
        ("curvature", {"u": -STATED.u}, {"exits", "weights", "low-weight", "curvature"}),
        ("spread", {"threshold": Fraction(129, 100)}, {"middle-source"}),
        ("spread", {"threshold": Fraction(6, 5)}, {"high-source"}),
        ("spread", {"threshold": Fraction(3)}, {"middle-weight", "middle-source"}),
        ("spread", {"bracket_rate": ONE * Fraction(399, 100)}, {"middle-rate"}),
        ("spread", {"bracket_rate": ONE * 5}, {"middle-source"}),
        ("spread", {"narrow_rate": ONE * 4}, {"high-rate", "high-bound"}),
        ("spread", {"most_v": 1 / R}, {"bracket", "high-bound"}),
        ("spread", {"least_s": STATED.least_s * 2}, {"high-bound"}),
        ("time-order", {"one_group_time": "M(N^2 - M^2)/3N"}, {"one-group-time"}),
        ("time-order", {"one_group_time": "-M^3/6N"}, {"one-group-time"}),
        ("time-order", {"p": R / (R + 2)}, {"rates", "copies", "time-source"}),
    ],
)
def test_a_spoilt_constant_fails_just_the_steps_that_use_it(claim, spoilt, steps):
    proof = orderings.prove_ordering(claim, DEATH_BIRTH, replace(STATED, **spoilt))
    assert failing(proof) == steps


@pytest.mark.parametrize("threshold", ["1.21", "1.28"])
def test_the_two_ranges_overlap(threshold):
    stated = replace(STATED, threshold=Fraction(threshold))
    assert orderings.prove_ordering("spread", DEATH_BIRTH, stated)


@pytest.mark.parametrize(
    ("site", "steps"),
    [
        ((0, 1, 0), {"drift", "exits", "copies", "barrier"}),
        ((1, 0, 1), {"drift", "exits", "copies", "barrier", "high-moves"}),
        ((0, 0, 1), {"drift", "exits", "copies", "barrier", "high-moves"}),
        ((1, 1, 0), {"drift", "exits", "barrier", "middle-return"}),
        ((1, 1, 1), {"drift"}),
    ],
)
def test_the_identities_are_built_from_the_rules_own_rates(site, steps, monkeypatch):
    rates = dict(cached_rates(DEATH_BIRTH))
    rates[site] += Fraction(1, 10)
    monkeypatch.setattr(orderings, "local_rates", lambda rule: rates)
    assert failing(prove("spread")) >= {"rates", *steps}


def test_a_sign_is_decided_on_the_whole_interval_and_at_its_closed_ends():
    inside = Interval(Fraction(1), Fraction(2))
    low, high = inside._replace(low_closed=True), inside._replace(high_closed=True)
    assert is_positive((R - 1) * (2 - R), inside)
    assert not is_positive(R - 1, low)
    assert not is_positive(2 - R, high)
    assert not is_positive(1 / (R - 1), low, or_zero=True)
    touch = (R**2 - 2) ** 2
    assert is_positive(touch, inside, or_zero=True)
    assert not is_positive(touch, inside)
    assert not is_positive(1 / touch, inside, or_zero=True)
    assert not is_positive(touch - Fraction(1, 10**40), inside, or_zero=True)
    assert not is_positive(R - R, inside)
    assert not is_positive(ONE, Interval(Fraction(2), Fraction(1)))
    assert not identity("none", "no case was tried", []).holds


@pytest.mark.parametrize(
    "line",
    ["prove spreads", "prove spread --expect k", "prove all --expect k", "prove --rule mix:p"],
)
def test_bad_commands_are_refused(cli, line):
    assert cli(line).status == 2


def test_a_claim_is_named_once():
    for arguments in ({"expect": "spread", "claim": "slope"}, {"claim": 3}):
        with pytest.raises(sdb.InputError):
            prove(**arguments)


@pytest.mark.parametrize("rule", ["dB", "Bd"])
def test_proofs_are_saved_and_loaded(cli, tmp_path, rule):
    cli("prove all --rule", rule, "-o", path := tmp_path / "proofs.json")
    claims = "slope", *orderings.ORDERINGS
    assert list(loaded := sdb.load(path)) == [prove(claim=claim, rule=rule) for claim in claims]
    assert sdb.render(loaded, "json") == path.read_text()
    for form in ("csv", "python", "mathematica"):
        assert "time-order" in sdb.render(loaded, form)


def test_a_saved_verdict_must_follow_from_its_steps(tmp_path):
    data = json.loads(sdb.render(prove("time-order"), "json"))
    data["results"][0]["verdict"] = "proved"
    (path := tmp_path / "edited.json").write_text(json.dumps(data))
    with pytest.raises(sdb.InputError, match="does not follow"):
        sdb.load(path)


@needs_tex
@pytest.mark.parametrize("claims", ["all", "spread", "all --rule Bd"])
def test_the_note_compiles(cli, tmp_path, claims):
    cli(f"prove {claims} --format latex --standalone -o", path := tmp_path / "note.tex")
    assert compile_tex(path, tmp_path).stat().st_size > 10_000
