"""5G's encoders, step by step as 3GPP TS 38.212 gives them, and a plain list decoder."""
import functools
import math

import numpy as np

from plain_codes import published

CRCS = {"none": [0], "crc6": [6, 5, 0], "crc11": [11, 10, 9, 5, 0], "crc16": [16, 12, 5, 0],
        "crc24a": [24, 23, 18, 17, 14, 11, 10, 7, 6, 5, 4, 3, 1, 0], "crc24b": [24, 23, 6, 5, 1, 0],
        "crc24c": [24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0]}
SUB_BLOCKS = [0, 1, 2, 4, 3, 5, 6, 7, 8, 16, 9, 17, 10, 18, 11, 19, 12, 20, 13, 21, 14, 22, 15, 23,
              24, 25, 26, 28, 27, 29, 30, 31]


@functools.cache
def table(name):
    return np.array(published(f"tables/nr_{name}.txt"), int)


def ldpc_encode(message, n):
    k = len(message)
    graph = 2 if k <= 292 or k <= 3824 and k / n <= 0.67 or k <= 3840 and k / n <= 0.25 else 1
    used = 22 if graph == 1 else 10 if k > 640 else 9 if k > 560 else 8 if k > 192 else 6
    z, index = min((z, index) for z, index in table("ldpc_lifting") if used * z >= k)
    first, rows = (22, 46) if graph == 1 else (10, 42)
    blocks = table(f"ldpc_bg{graph}")[:, [0, 1, 2 + index]]
    word = np.zeros((first + rows, z), np.uint8)
    word.ravel()[:k] = message

    def check(row):
        return sum(np.roll(word[j], -shift) for _, j, shift in blocks[blocks[:, 0] == row]) % 2

    # The four core checks add up to one shift of the first parity column.
    shifts = [shift % z for i, j, shift in blocks if i < 4 and j == first]
    word[first] = np.roll(sum(map(check, range(4))) % 2, min(shifts, key=shifts.count))
    for row in [0, 1, 2, *range(4, rows)]:
        word[first + row + (row < 3)] = check(row)
    return np.resize(np.concatenate([word.ravel()[2 * z:k], word[first:].ravel()]), n)


def with_crc(bits, name):
    degree, rest = CRCS[name][0], [*bits] + [0] * CRCS[name][0]
    for n in range(len(bits)):
        for power in CRCS[name] if rest[n] else ():
            rest[n + degree - power] ^= 1
    return [*bits, *rest[len(bits):]]


def polar_layout(k, e, parity_bits):
    """The length, the data and parity inputs, the outputs sent, and those shortened."""
    log_e = math.ceil(math.log2(e))
    log_e -= e <= 9 / 8 * 2 ** (log_e - 1) and k / e < 9 / 16
    n = 2 ** max(min(log_e, math.ceil(math.log2(8 * k)), 10), 5)
    buffer = [SUB_BLOCKS[32 * i // n] * n // 32 + i % (n // 32) for i in range(n)]
    if e < n and k / e <= 7 / 16:
        weak = math.ceil(3 * n / 4 - e / 2 if e >= 3 * n / 4 else 9 * n / 16 - e / 4)
        frozen, chosen, shortened = {*buffer[:n - e], *range(weak)}, buffer[n - e:], []
    else:
        frozen, chosen, shortened = set(buffer[e:]), np.resize(buffer, e), buffer[e:]
    inputs = [i for i in table("polar_sequence")[:, 0] if i < n and i not in frozen]
    inputs = inputs[-k - parity_bits:]
    parity = inputs[:parity_bits]
    if parity_bits and e - k + 3 > 192:
        parity[2] = min(inputs[:2:-1], key=lambda i: bin(i).count("1"))
    side = next(t for t in range(e + 1) if t * (t + 1) // 2 >= e)
    cells = [(column, row) for row in range(side) for column in range(side - row)]
    sent = [bit for _, bit in sorted(zip(cells, chosen))]
    return n, sorted(set(inputs) - set(parity)), parity, sent, shortened


def transform(bits):
    if len(bits) == 1:
        return bits
    first, second = np.split(bits, 2)
    return np.concatenate([transform(first ^ second), transform(second)])


def polar_encode(message, e, crc):
    a = len(message)
    count = 2 if a >= 1013 or a >= 360 and e >= 1088 else 1
    output = []
    for part in np.split(np.concatenate([np.zeros(a % count, np.uint8), message]), count):
        data = with_crc(part, crc)
        n, inputs, parity, sent, _ = polar_layout(len(data), e // count,
                                                  3 * (crc == "crc6" and a < 20))
        u, register = np.zeros(n, np.uint8), [0] * 5
        u[inputs] = data
        for i in range(n):
            register = register[1:] + register[:1]
            if i in parity:
                u[i] = register[0]
            else:
                register[0] ^= u[i]
        output += list(transform(u)[sent])
    return output + [0] * (e % count)


def _next_llr(llr, decided):
    """The LLR of the input that follows those decided, by min-sum."""
    half = len(llr) // 2
    if half == 0:
        return llr[0]
    first, second = llr[:half], llr[half:]
    if len(decided) < half:
        return _next_llr(np.sign(first * second) * np.minimum(abs(first), abs(second)), decided)
    sums = transform(np.array(decided[:half], int))
    return _next_llr(second + (1 - 2 * sums) * first, decided[half:])


def polar_list_decode(llr, a, crc, list_size):
    n, inputs, parity, sent, shortened = polar_layout(a + CRCS[crc][0], len(llr),
                                                      3 * (crc == "crc6" and a < 20))
    beliefs = np.bincount(sent, -np.float64(llr), n)
    beliefs[shortened] = 1e9
    paths = [(0, [])]
    for i in range(n):
        grown = []
        for metric, u in paths:
            value = _next_llr(beliefs, u)
            fixed = sum(u[j] for j in inputs if j < i and (i - j) % 5 == 0) % 2 * (i in parity)
            grown += [(metric + max(0, (2 * bit - 1) * value), u + [bit])
                      for bit in ((0, 1) if i in inputs else (int(fixed),))]
        paths = sorted(grown)[:list_size]
    words = [[u[i] for i in inputs] for _, u in paths]
    return next((word for word in words if with_crc(word[:a], crc) == word), words[0])[:a]
