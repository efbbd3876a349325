"""LDPC codes from alist files."""
from pathlib import Path

import numpy as np
import pytest
from gnuradio.qnoise import Code

from plain_codes import alist_text, frame_errors, gallager, rank, read_alist, transmit

HAMMING = np.array([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]], np.uint8)
TEXT = alist_text(HAMMING)


def code_from(folder, text):
    path = folder / "h: 1.alist"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return Code(f"alist:{path}")


def generator_of(code):
    return code.encode(np.eye(code.k, dtype=np.uint8))


def assert_spans_the_null_space(code, matrix):
    generator = generator_of(code)
    assert code.k == matrix.shape[1] - rank(matrix) == rank(generator)
    assert not (np.float32(generator[:200]) @ np.float32(matrix.T) % 2).any()


def test_every_matrix_that_gr_fec_ships_is_a_code():
    paths = sorted(Path("/usr/share/gnuradio/fec/ldpc").glob("*"))
    if not paths:
        pytest.skip("gr-fec's matrices are not installed")
    for path in paths:
        code = Code(f"alist:{path}")
        assert_spans_the_null_space(code, read_alist(path))
        if "_g" not in path.name.replace("_gap", ""):  # the others are generator matrices
            messages, llr = transmit(code, 20, 7)
            assert frame_errors(messages, code.decode(llr)) == 0, path


def test_random_matrices_of_any_rank_give_their_null_space(tmp_path):
    random = np.random.default_rng(1)
    matrices = [gallager(600, 4, 12), np.vstack([HAMMING] * 3)]
    for _ in range(60):
        rows, extra = random.integers(1, 90, 2)
        matrix = np.uint8(random.random((rows, rows + extra)) < random.choice([0.02, 0.1, 0.5]))
        matrix[0, 0] = 1
        matrices.append(np.vstack([matrix, matrix[:extra // 2] ^ matrix[-1]]))
    for matrix in matrices:
        code = code_from(tmp_path, alist_text(matrix))
        assert_spans_the_null_space(code, matrix)
        if rank(matrix[:, code.k:]) == code.n - code.k:
            assert np.array_equal(generator_of(code)[:, :code.k], np.eye(code.k))
        messages = random.integers(0, 2, (3, code.k))
        assert np.array_equal(code.decode(2.0 * code.encode(messages) - 1), messages)


def test_a_long_code_with_its_parity_first_is_encoded_by_peeling(tmp_path):
    half, random = 30000, np.random.default_rng(2)
    rows = [{row, max(row - 1, 0)} for row in range(half)]
    for _ in range(3):
        for row, column in enumerate(random.permutation(half)):
            rows[row].add(half + column)
    columns = [[] for _ in range(2 * half)]
    for row, ones in enumerate(rows):
        for column in ones:
            columns[column].append(row)
    lines = [(2 * half, half), (3, 5), map(len, columns), map(len, rows),
             *([one + 1 for one in ones] for ones in columns + rows)]
    code = code_from(tmp_path, "\n".join(" ".join(map(str, line)) for line in lines))
    codeword = code.encode(random.integers(0, 2, half)).tolist()
    assert any(codeword) and not any(sum(codeword[one] for one in ones) % 2 for ones in rows)


@pytest.mark.parametrize("text", [
    alist_text(HAMMING, padded=False), alist_text(HAMMING.T), TEXT.replace("\n", "\r\n"),
    TEXT.replace(" ", "\t"), TEXT.replace(" ", ","), TEXT.replace("\n", " "), TEXT.rstrip(),
    "# Hamming\n\n" + TEXT.replace("\n", " % note\n"), TEXT.encode("utf-8-sig"),
    TEXT.encode("utf-16"), TEXT.replace(" ", ".0 "), TEXT.replace("1 2 4 5", "5 4 2 1")])
def test_the_same_matrix_saved_another_way_is_the_same_code(tmp_path, text):
    assert np.array_equal(generator_of(code_from(tmp_path, text)),
                          np.hstack([np.eye(4), HAMMING[:, :4].T]))


@pytest.mark.parametrize("text, reason", [
    ("", "ends where an alist has the number of columns"),
    ("hello", "line 1: the number of columns .* not 'hello'"),
    ("2000000000 1000000000\n3 6\n", "from 1 to 131072, not '2000000000'"),
    ("9000 9000\n9000 9000\n" + "9000 " * 9000, "at most 2000000 ones"),
    (TEXT[:-4], "ends where an alist has the number of a column"),
    (TEXT + "5", "'5' follows the last row"),
    (TEXT.replace("4 4 4", "4 4 3"), "add up to 12, and the rows' to 11"),
    (TEXT.replace("1 2 4 5", "1 2 4 8"), "line 12: .* from 1 to 7, not '8'"),
    (TEXT.replace("1 2 4 5", "1 2 4 -5"), "not '-5'"),
    (TEXT.replace("1 2 4 5", "1 2 4 4"), "row 1 lists column 4 twice"),
    (TEXT.replace("1 2 4 5", "1 2 4 6"), "disagree about column 5"),
    (alist_text(np.eye(3, dtype=int)), "no bits are left for a message")])
def test_a_malformed_file_is_refused_with_its_fault(tmp_path, text, reason):
    with pytest.raises(ValueError, match=reason):
        code_from(tmp_path, text)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(OSError, match="nothing.alist"):
        Code(f"alist:{tmp_path}/nothing.alist")
