"""Text and CSV columns, laid out as instruments, spreadsheets and people save them."""
import numpy as np
import pandas as pd
import pytest

from gnuradio import qnoise

VOLTS = [0.5, -0.25, 0.125, 2.0]


@pytest.fixture
def read(tmp_path):
    def save_and_read(text, column=None, encoding="utf-8"):
        (tmp_path / "a.csv").write_bytes(text.encode(encoding))
        return qnoise.read_samples(tmp_path / "a.csv", column=column).tolist()
    return save_and_read


LAYOUTS = {
    "bare": "0.5\n-0.25\n0.125\n2",
    "one row": "0.5, -0.25, 0.125, 2\n",
    "one row of blanks": "# taps\n0.5 -0.25  0.125 2\n",
    "comments and gaps": "% taps\n0.5 # first\n\n-0.25\n// more\n0.125\n+2.\n\n",
    "typeset": "\u00a00.5\n\u22120.25\u00a0\n1.25E-01\n2\n",
    "settings above": "Model,X100\nRecord Length,4\nSample Interval,1e-3\nHorizontal Units,s\n"
                      "Probe,10\nGain,1\n,\nTIME,CH1\n0,0.5\n1e-3,-0.25\n2e-3,0.125\n3e-3,2\n",
    "settings beside": "Record Length,4,,-0.002,0.5,\nSample Interval,1e-3,,-0.001,-0.25,\n"
                       ",,,0.000,0.125,\nSource,CH1,,0.001,2,\n",
    "settings in the labels": "X,CH1,Start,Increment,\nSequence,Volt,-6e-3,1e-5\n"
                              "0,5e-1,\n1,-2.5e-1,\n2,1.25e-1,\n3,2e0,\n",
    "numbered channel": "x-axis,1\nsecond,Volt\n-1E-3,+500E-3\n0,-250E-3\n1E-3,+125E-3\n2E-3,2\n",
    "semicolons": "sep=;\nZeit;Kanal A\n(µs);(V)\n\n0,0;0,5\n0,1;-0,25\n0,2;0,125\n0,3;2\n;\n;\n",
    "tabs and decimal commas": "0,1\t0,5\n0,2\t-0,25\n0,3\t0,125\n0,4\t2\n",
    "blanks and decimal commas": "0,1 0,5\n0,2 -0,25\n0,3 0,125\n0,4 2\n",
    "one column of decimal commas": "0,5\n-0,25\n0,125\n2\n",
    "quoted decimal commas": '"t","U, V"\n"0","0,5"\n"1","-0,25"\n"2","0,125"\n"3","2"\n',
    "aligned": "Time (s)   Voltage (V)\n  0.0    0.5\n  0.1   -0.25\n  0.2    0.125\n  0.3    2\n",
    "dates": "Logged 3 May\nwhen,level\n2024-05-03 10:00:00,0.5\n2024-05-03 10:00:01,-0.25\n"
             "2024-05-03 10:00:02,0.125\n2024-05-03 10:00:03,2\n",
    "units in a column": "value,unit\n0.5,V\n-0.25,V\n0.125,V\n2,V\n",
    "index and time": ",time,v\n0,0.0,0.5\n1,0.1,-0.25\n2,0.2,0.125\n3,0.3,2\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("ending, encoding", [
    ("\n", "utf-8"), ("\r\n", "utf-8-sig"), ("\r", "utf-8"), ("\r\n", "utf-16"),
    ("\n", "utf-16-be")])
def test_every_layout_gives_the_same_samples(read, layout, ending, encoding):
    assert read(LAYOUTS[layout].replace("\n", ending), encoding=encoding) == VOLTS


@pytest.mark.parametrize("text", [
    "1\n0.2j\n0.1-0.05j\n", "1,0.2i,0.1-0.05i\n", "1 + 0i\n0 + 0.2i\n0.1 - 0.05i\n",
    "(1+0j)\n(0+0.2j)\n(0.1-0.05j)\n", "I,Q\n1,0\n0,0.2\n0.1,-0.05\n",
    "time;Re;Im\n0;1;0\n1;0;0,2\n2;0,1;-0,05\n", "# real imag\n1 0\n0 0.2\n0.1 -0.05\n",
    "1\n0,2j\n0,1-0,05j\n"])
def test_complex_numbers_have_many_spellings(read, text):
    assert read(text) == [1, 0.2j, 0.1 - 0.05j]


def test_files_from_numpy_and_pandas_are_read_exactly(tmp_path):
    real = np.random.default_rng(2).standard_cauchy(3000)
    for samples in (real, real.view(complex)):
        np.savetxt(tmp_path / "a.txt", samples, header="noise")
        pd.Series(samples).to_csv(tmp_path / "a.csv")
        for name in ("a.txt", "a.csv"):
            assert np.array_equal(qnoise.read_samples(tmp_path / name), samples)


def test_numpy_and_pandas_read_our_files_exactly(tmp_path):
    pairs = np.random.default_rng(3).standard_cauchy((100, 2))
    for name in ("a.txt", "a.csv"):
        qnoise.write_samples(tmp_path / name, pairs.view(complex)[:, 0])
    assert np.array_equal(np.loadtxt(tmp_path / "a.txt"), pairs)
    table = pd.read_csv(tmp_path / "a.csv", float_precision="round_trip")
    assert np.array_equal(table[["i", "q"]], pairs)


@pytest.mark.parametrize("column, expected", [
    (2, [1, 3]), ("CH2", [2, 5]), ("ch2", [2, 5]), ("CH2 (µV)", [2, 5]),
    ("3,CH1", [2 + 1j, 5 + 3j]),
    (("CH1", "CH2"), [1 + 2j, 3 + 5j]), ("all", [[0, 1, 2], [1, 3, 5]])])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_columns_are_chosen_by_number_or_name(read, column, expected, encoding):
    assert read("Time,CH1,CH2 (µV)\n0,1,2\n1,3,5\n", column, encoding) == expected


def test_whole_numbers_beside_an_index_are_not_decimals(read):
    assert read("0,512\n1,498\n2,505\n") == [512, 498, 505]
    assert read("a,b\n7,512\n3,498\n", 2) == [512, 498]
    assert read("level\n7,512\n3,498\n") == [7.512, 3.498]


@pytest.mark.parametrize("text, column, words", [
    ("Time,CH1,CH2\n0,1,2\n1,3,5\n", None, r"1 \(Time\), 2 \(CH1\), 3 \(CH2\).*--column"),
    ("0.3,0.1\n-0.2,0.7\n0.4,0.2\n", None, "--column 1,2"),
    ("Time,CH1\n0,1\n1,3\n", "CH9", "no column called 'CH9'"),
    ("V,V\n0.5,1\n1,3\n", "V", "more than one column"),
    ("7,512\n3,498\n", None, "line 1: '7,512' may be two numbers or have a decimal comma"),
    ("# taps\n1,1e-3\n", None, "line 2: '1,1e-3' may be two numbers"),
    ("v\n0.5\n1,234\n0.25\n", None, "line 3.*both decimal points and decimal commas"),
    ("t;v\n0;1.234,5\n1;2,5\n2;3\n", None, "line 2: '1.234,5' is not a plain number"),
    ("1.2.3\n0.5\n", None, "line 1: '1.2.3' is not a plain number"),
    ("v\n#N/A\n0.5\n", None, "line 2: '#N/A' is not"),
    ("0.5\n(0.25)\n", None, r"line 2: '\(0.25\)' is not"),
    ("v\n０．５\n0.25\n", None, "line 2: '０．５' is not"),
    ("i,q\n－１．５,1\n0.25,2\n", None, "line 2: '－１．５' is not"),
    ("i,q\n−1.5.2,1\n0.25,2\n", None, "line 2: '−1.5.2' is not"),
    ("v\nn/a\n0.25\n", None, "line 2: 'n/a' is not"),
    ("i,q\n,1\n0.5,0.25\n", None, "line 2: a value is missing"),
    ("i,q\nabout 0.5,1\n0.5,0.25\n", None, "line 2: 'about 0.5' is not"),
    ("Time (s),CH1\n0.0,\n0.1,\n", None, "has a time or an index, but no value"),
    ("0.5\nnan\n", None, "line 2: 'nan' is NaN"),
    ("0.5\n1e999\n", None, "line 2: '1e999' is not"),
    ("t,v\n0,0.5\n1,\n2,0.25\n", None, "line 3: a value is missing"),
    ("t,v\n0,0.5\n1,0.25\n2,1\nMean,0.58\n", None, "line 5"),
    ("t,v\n0,0.5\n1,0.25\nt,v\n2,1\n", None, "line 4"),
    ("t v w\n0 0.5 1\n1 0.25\n", 2, "line 3 has 2 cells"),
    ("Time,CH1\n0,0.5V\n1,0.25V\n2,1V\n", None, "no value that is a plain number"),
    ("Model,X100\nRecord Length,1000\n", None, "no rows of plain numbers"),
    ("0.5\n" * 3000 + "1j\n", None, "line 3001: '1j' is complex"),
    ("PK\3\4rest", None, "save it as CSV"),
    ("0.5\n1\0\1", None, "line 2: this is binary"),
    ("word\n" * 1001 + "0.5\n", None, "at most 1000 lines"),
    ("1" * (2**23 + 1), None, "at most 8388608 bytes"),
    (("0.5," * 16385 + "\n") * 2, 1, "at most 16384"),
], ids=lambda value: str(value)[:30].encode("unicode_escape").decode())
def test_a_file_that_is_ambiguous_or_damaged_is_refused_with_the_cause(read, text, column, words):
    with pytest.raises(ValueError, match=words):
        read(text, column)
