import struct

import pytest
from rosbags.typesys import get_types_from_idl

from episodes._readers.ros.definitions.idl import parse_idl
from episodes._readers.ros.definitions.parsing import from_rosbags
from tests.bags.making import reasons, values
from tests.bags.test_definitions import CDR, RULE, read_defined

AS_ROSIDL_WRITES = """
// generated
module t {
  module msg {
    typedef double double__9[9];
    module T_Constants { const uint8 ON = 1; const string NAME = "a; }"; };
    @verbatim (language="comment", text="Has ) and // and \\" in it." "\\n" "More")
    struct T {
      @default (value=1.5) double gain;
      double__9 covariance;
      sequence<string<5>, 3> names;
      sequence<t::msg::U> parts; /* a comment */
      unsigned long long count;
      boolean on;
    };
  };
};
"""


def read_idl(tmp_path, text, payload, kind="a::S"):
    return read_defined(tmp_path, text, payload, kind, "omgidl")


def test_ros_types_are_read_as_rosbags_reads_them():
    _, fields = get_types_from_idl(AS_ROSIDL_WRITES)["t/msg/T"]
    assert parse_idl(AS_ROSIDL_WRITES) == {"t/T": from_rosbags(fields)}


def test_files_that_a_bag_has_joined(tmp_path):
    text = (
        f'{RULE}\nIDL: t/msg/T\n#include "t/msg/U.idl"\n'
        "module t { module msg { struct T { t::msg::U u; sequence<octet> b; }; }; };"
        f"{RULE}\nIDL: t/msg/U\nmodule t {{ module msg {{ struct U {{ double x[1]; }}; }}; }};\n"
    )
    log = read_defined(tmp_path, text, CDR + struct.pack("<dIB", 2, 1, 200), encoding="ros2idl")
    assert values(log) == {"/t/u.x[0]": [2], "/t/b[0]": [200]}


@pytest.mark.parametrize(
    ("first", "second"), [("a::b::P", "a::msg::P"), ("b::P", "P"), ("srv::P", "::a::msg::P")]
)
def test_types_of_one_name_are_told_apart_by_scope(tmp_path, first, second):
    text = f"""module a {{
        module b {{ struct P {{ float x; }}; }};
        module srv {{ struct P {{ float x; }}; }};
        module msg {{ struct P {{ long n; }}; struct S {{ {first} p; {second} q; }}; }};
    }};"""
    log = read_idl(tmp_path, text, CDR + struct.pack("<fi", 1.5, 7), "a::msg::S")
    assert values(log) == {"/t/p.x": [1.5], "/t/q.n": [7]}


def test_enums_typedefs_constants_and_inheritance(tmp_path):
    text = """module a {
        const long N = 2;
        enum Mode { IDLE, DRIVE, @value(10) DOCK, CHARGE };
        typedef short Pair[N];
        union Unused switch (long) { case 1: long x; };
        struct Base { Mode mode; };
        struct S : Base { Mode plan[2]; Pair grid[2]; sequence<sequence<octet>> rows; octet x, y; };
    };"""
    payload = CDR + struct.pack("<3i4h2I3B", 1, 11, 5, 1, 2, 3, 4, 1, 1, 7, 8, 9)
    assert values(read_idl(tmp_path, text, payload)) == {
        "/t/mode": ["DRIVE"],
        "/t/plan[0]": ["CHARGE"],
        "/t/plan[1]": ["5"],
        **{f"/t/grid[{index}]": [index + 1] for index in range(4)},
        "/t/rows[0].data[0]": [7],
        "/t/x": [8],
        "/t/y": [9],
    }


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("union U switch (long) { case 1: long x; }; struct S { U u; };", "has a union field"),
        ("struct S { @optional long x; };", "has a @optional field"),
        ("struct S { map<long, long> x; };", "has a map field"),
        ("struct S { long x[N]; };", "cannot be parsed"),
        ("struct S { long x;", "cannot be parsed"),
        ("struct S : S { long x; };", "cannot be parsed"),
    ],
)
def test_what_cannot_be_laid_out_is_refused_by_name(tmp_path, body, cause):
    assert cause in reasons(read_idl(tmp_path, f"module a {{ {body} }};", CDR + bytes(4)))["/t"]


NESTED = "module a { struct P { octet n; }; struct S { long m; double v; sequence<P> ps; }; };"


@pytest.mark.parametrize(
    ("header", "layout", "numbers"),
    [
        (0, ">i4xdI2B", [1, 0.5, 2, 7, 8]),
        (7, "<idII2B", [1, 0.5, 6, 2, 7, 8]),
        (6, ">idII2B", [1, 0.5, 6, 2, 7, 8]),
        (0x11, "<idIIIB3xIB", [1, 0.5, 17, 2, 1, 7, 1, 8]),
        (9, "<IidIIIB3xIB", [33, 1, 0.5, 17, 2, 1, 7, 1, 8]),
        (9, "<IidII2B2x", [22, 1, 0.5, 6, 2, 7, 8]),
    ],
    ids=[
        "big-endian",
        "XCDR2",
        "big-endian XCDR2",
        "appendable parts",
        "appendable",
        "final parts",
    ],
)
def test_each_variant_of_cdr(tmp_path, header, layout, numbers):
    log = read_idl(tmp_path, NESTED, bytes([0, header, 0, 0]) + struct.pack(layout, *numbers))
    assert values(log) == {"/t/m": [1], "/t/v": [0.5], "/t/ps[0].n": [7], "/t/ps[1].n": [8]}


@pytest.mark.parametrize(("header", "name"), [(3, "PL_CDR"), (0x0B, "XCDR2"), (9, "XCDR2")])
def test_other_variants_are_refused_by_name(tmp_path, header, name):
    assert name in reasons(read_idl(tmp_path, NESTED, bytes([0, header]) + bytes(26)))["/t"]
