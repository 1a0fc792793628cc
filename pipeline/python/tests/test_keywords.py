"""Keywords mean what they mean on the command line."""

import itertools
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from support import complaint_of, output_of

import effcap

SAME: list[tuple[str, dict[str, Any]]] = [
    ("analyze", {}),
    ("analyze", {"theta": None, "jobs": 1, "progress": False}),
    ("analyze laa_nodes=1..10 rate=50Mbit/s", {"laa_nodes": range(1, 11), "rate": "50 Mbit/s"}),
    ("analyze backoff=fcw,vcw theta=1e-7..1e-3:9:log", {"theta": "1e-7..1e-3:9:log", "backoff": "fcw,vcw"}),
    ("analyze backoff=fcw,vcw", {"backoff": ("fcw", "vcw")}),
    ("analyze backoff=fcw,vcw", {"backoff": np.array(["fcw", "vcw"])}),
    ("analyze theta=1e-7..1e-3:9:log", {"theta": {"from": 1e-7, "to": 1e-3, "points": 9, "scale": "log"}}),
    ("analyze theta=0.30000000000000004", {"theta": 0.1 + 0.2}),
    ("analyze laa_nodes=3 theta=1e-5", {"laa_nodes": np.int8(3), "theta": np.array(1e-5)}),
    ("analyze laa_nodes=1,2,3,9", {"laa_nodes": [range(1, 4), 9]}),
    ("analyze laa_nodes=1,4,5", {"laa_nodes": (1, "4..5")}),
    ("analyze laa_nodes=1,2", {"laa_nodes": np.array([1.0, 2.0])}),
    ("analyze per=0.1,0.25", {"per": [Decimal("0.1"), Fraction(1, 4)]}),
    ("analyze per=0.1,0.2", {"per": np.array([0.1, 0.2], dtype="float32")}),
    ("analyze per=0.1,0.2", {"per": pd.Series([0.1, 0.2], dtype="float32", index=[7, 3])}),
    ("analyze per=0.1,0.2", {"per": pl.Series([0.1, 0.2], dtype=pl.Float32)}),
    ("analyze per=0.1,0.2", {"per": pa.chunked_array([[0.1], [0.2]], pa.float32())}),
    ("analyze per=10%,20%", {"per": ([10, 20], "%")}),
    ("analyze theta=1e-5", {"theta": (1e-5, "1/bit")}),
    ("analyze laa_tx=1ms,2.5ms", {"laa_tx": (np.array([1, 2.5]), "ms")}),
    ("analyze laa_tx=1ms,2.5ms", {"laa_tx": ("1 ms", "2500 us")}),
    ("analyze laa_tx=1ms,2.5ms", {"laa_tx": [(1, "ms"), (2500, "us")]}),
    # Several row groups.
    ("analyze laa_nodes=1..3 theta=1e-8..1e-2:50000:log", {"laa_nodes": [1, 2, 3], "theta": "1e-8..1e-2:50000:log"}),
    ("simulate duration=2s seed=7,8", {"duration": "2 s", "seed": [7, 8]}),
    ("allocate total_power=20dBm,23dBm rows=users", {"total_power": ([20, 23], "dBm"), "rows": "users"}),
]


@pytest.mark.filterwarnings("ignore::effcap.Note")
@pytest.mark.parametrize(("line", "keywords"), SAME)
def test_a_saved_result_is_the_command_lines_file(line: str, keywords: dict[str, Any]) -> None:
    getattr(effcap, line.split()[0])(**keywords).save("ours.parquet")
    assert Path("ours.parquet").read_bytes() == output_of(line)


def test_an_array_keeps_every_digit_and_its_order() -> None:
    thetas = np.logspace(-3, -7, 9)
    assert effcap.analyze(theta=thetas)["theta"] == list(thetas)
    assert effcap.analyze(theta=(theta for theta in thetas))["theta"] == list(thetas)


def test_a_long_range_is_the_command_lines_range() -> None:
    keywords: dict[str, Any] = {"laa_window": range(2, 20_002), "backoff": "fcw", "laa_nodes": 1, "wifi_nodes": 0}
    effcap.analyze(**keywords).save("ours.parquet")
    line = "analyze laa_window=2..20001 backoff=fcw laa_nodes=1 wifi_nodes=0"
    assert Path("ours.parquet").read_bytes() == output_of(line)


def test_axes_step_together() -> None:
    effcap.analyze(laa_nodes=[1, 2], wifi_nodes=[9, 8], together=["laa_nodes", "wifi_nodes"]).save("ours.parquet")
    line = "analyze laa_nodes=1,2 wifi_nodes=9,8 together=laa_nodes,wifi_nodes"
    assert Path("ours.parquet").read_bytes() == output_of(line)
    groups = [["laa_nodes", "wifi_nodes"], ["per", "theta"]]
    assert len(effcap.analyze(laa_nodes=[1, 2], wifi_nodes=[9, 8], per=[0, 0.1], theta=[0, 1e-5], together=groups)) == 4


@pytest.mark.parametrize(
    ("line", "keywords"),
    [
        ("analyze thetta=1", {"thetta": 1}),
        ("analyze thetta=1", {"thetta": None}),
        ("analyze slot=9", {"slot": 9}),
        ("analyze slot=9MHz", {"slot": "9MHz"}),
        ("analyze laa_nodes=-1", {"laa_nodes": -1}),
        ("analyze laa_nodes=2.5", {"laa_nodes": 2.5}),
        ("analyze laa_nodes=true", {"laa_nodes": True}),
        ("analyze laa_nodes=1,1", {"laa_nodes": [1, 1]}),
        ("analyze theta=nan", {"theta": float("nan")}),
        ("analyze backoff=fixed", {"backoff": "fixed"}),
        ("analyze duration=1s", {"duration": "1 s"}),
        ("analyze delay_bound=1s", {"delay_bound": "1 s"}),
        ("allocate users_file=absent.csv", {"users_file": Path("absent.csv")}),
    ],
)
def test_bad_input_has_the_command_lines_message(line: str, keywords: dict[str, Any]) -> None:
    with pytest.raises(effcap.InputError) as raised:
        getattr(effcap, line.split()[0])(**keywords)
    assert isinstance(raised.value, ValueError)
    assert str(raised.value) == complaint_of(line)


def holding_itself() -> list[object]:
    circle: list[object] = []
    circle.append(circle)
    return circle


ODD: list[tuple[object, str]] = [
    (object(), "found `object`"),
    (b"5", "found `bytes`"),
    (1j, "found `complex`"),
    ([], "empty"),
    (range(0), "empty"),
    ([1, None], "found `NoneType`"),
    ([[1, 2]], "found `list`"),
    (holding_itself(), "found `list`"),
    ({1, 2}, "no order"),
    (np.ones((2, 2)), "flat list"),
    (np.ma.array([1, 2], mask=[False, True]), "found `NoneType`"),
    (np.array([5], dtype="timedelta64[ns]"), "nanoseconds"),
    (pd.DataFrame({"a": [1]}), "`_file`"),
    (itertools.count(), "limit"),
    (range(10**30), "limit"),
    (np.broadcast_to(1, 10**12), "limit"),
    (10**400, "limit"),
    ("\ud800", "surrogates"),
    ("5\0", "without a unit"),
    ({"from": 1, "upto": 3}, "unknown key"),
    (("1..3", "ms"), "its own unit"),
]


@pytest.mark.parametrize("case", range(len(ODD)))
def test_an_odd_object_is_bad_input_that_names_its_key(case: int) -> None:
    value: Any = ODD[case][0]
    with pytest.raises(effcap.InputError, match=f"^`laa_nodes`: .*{ODD[case][1]}"):
        effcap.analyze(laa_nodes=value)


@pytest.mark.parametrize("option", [{"jobs": 0}, {"jobs": 10**30}, {"jobs": "2"}, {"jobs": True}, {"progress": "yes"}])
def test_options_are_checked(option: dict[str, Any]) -> None:
    with pytest.raises(effcap.InputError, match=next(iter(option))):
        effcap.analyze(**option)
