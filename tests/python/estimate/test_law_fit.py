"""The ranking of laws and the tail check, on noise that NumPy and SciPy make."""
import json

import numpy as np
import pytest
from gnuradio import qnoise
from scipy import stats

from support import cli, recording

COUNT = 100_000
LEVELS = {
    "coupled": (dict(kappa=0.3), lambda random, n: 1 / random.gamma(1 / 0.6, 0.6, n)),
    "class-a": (dict(impulse_index=0.35, gamma=0.02),
                lambda random, n: 1 + random.poisson(0.35, n) / 0.007),
    "bernoulli": (dict(impulse_prob=0.2, impulse_db=20),
                  lambda random, n: 1 + 100 * (random.random(n) < 0.2)),
    "stable": (dict(alpha=1.5), lambda random, n: stats.levy_stable.rvs(
        0.75, 1, scale=np.cos(np.pi * 0.375)**(4 / 3), size=n, random_state=random)),
    "k": (dict(k_shape=0.6), lambda random, n: random.gamma(0.6, 1 / 0.6, n)),
    "mixture": (dict(mixture_weights=[0.6, 0.3, 0.1], mixture_scales=[1, 6, 90]),
                lambda random, n: random.choice([1, 36, 8100], n, p=[0.6, 0.3, 0.1])),
}


def noise(law, is_complex=False, burst=1, count=COUNT, seed=1):
    """Of scale 1."""
    random = np.random.default_rng(seed)
    gaussian = random.standard_normal(count)
    if is_complex:
        gaussian = (gaussian + 1j * random.standard_normal(count)) / np.sqrt(2)
    return gaussian * np.sqrt(np.repeat(LEVELS[law][1](random, count // burst), burst))


def check_parameters(found, law, scale, relative):
    for name, truth in dict(LEVELS[law][0], scale=scale).items():
        assert found.law_parameters[name] == pytest.approx(truth, rel=relative), name


@pytest.mark.parametrize("law, is_complex", zip(LEVELS, [False, True] * 3))
def test_the_true_law_wins_with_its_parameters(law, is_complex):
    found = qnoise.fit(7 + 1e-3 * noise(law, is_complex), law="best")
    assert found.law == law
    check_parameters(found, law, 1e-3, 0.04)
    scores = [entry["score"] for entry in found.ranking]
    assert len(scores) == 6 and scores == sorted(scores, reverse=True)
    assert not found.ranking[0]["tail"]["missed"]


@pytest.mark.parametrize("law", ["class-a", "stable", "k"])
def test_a_law_is_found_in_quantised_clipped_and_silent_samples(law):
    samples = np.clip(np.round(2 * noise(law) + 0.3), -40, 39)
    samples[5000:25000] = 0
    check_parameters(qnoise.fit(samples, law=law), law, 2, 0.06)


def test_gaussian_noise_stays_coupled_and_bursts_do_not_crown_a_mixture():
    assert qnoise.fit(np.random.default_rng(3).standard_normal(COUNT), law="best").law == "coupled"
    assert qnoise.fit(noise("coupled", burst=50, count=300_000), law="best").law == "coupled"


def rare_impulses(random, count):
    return random.standard_normal(count) * np.where(random.random(count) < 3e-4, 30, 1)


def stable(random, count):
    return stats.levy_stable.rvs(1.8, 0, size=count, random_state=random)


@pytest.mark.parametrize("make", [rare_impulses, stable])
def test_a_missed_tail_is_reported_and_the_best_law_has_it(make):
    samples = make(np.random.default_rng(4), 1_000_000)
    found = qnoise.fit(samples, law="best")
    tail = next(entry["tail"] for entry in found.ranking if entry["law"] == "coupled")
    assert tail["missed"] and tail["observed"] > 10 * tail["expected"]
    assert tail["observed"] == np.mean(abs(samples - found.loc) > tail["level"])
    level = np.quantile(abs(samples), 1 - 2e-4)
    predicted = 2 * qnoise.dist.sf(level, law=found.law, **found.law_parameters)
    assert 1 / 1.3 < predicted / 2e-4 < 1.3
    assert "tail" in found.warnings and found.tail["db"] > 3


def test_a_tail_that_is_lighter_than_the_fit_is_reported_too():
    found = qnoise.fit(noise("k"))
    assert "tail" in found.warnings and found.tail["db"] < -10


@pytest.mark.parametrize("count, burst", [(20, 1), (2000, 1), (2000, 20), (20_000, 200)])
def test_true_coupled_noise_raises_no_alarm(count, burst):
    fits = [qnoise.fit(noise("coupled", seed % 2, burst, count, seed)) for seed in range(25)]
    assert not any("tail" in fit.warnings for fit in fits)


@pytest.mark.parametrize("samples", [
    np.arange(16.0), np.r_[np.sin(np.arange(300)), 1e300], 1e-300 * np.tan(np.arange(200)),
    np.exp(np.arange(100.0)), np.tile([0, 1, 1, 2, 3, 4, 4, 4], 50)], ids=lambda x: str(x[-1]))
def test_odd_samples_give_finite_results(samples):
    found = qnoise.fit(samples, law="best")
    json.dumps(found.ranking, allow_nan=False)
    for entry in found.ranking:
        assert qnoise.dist.sf(0, law=entry["law"], **entry["parameters"]) == pytest.approx(0.5)


def test_the_program_gives_the_same_ranking_as_a_table_json_and_a_plot(tmp_path):
    samples = noise("class-a", count=20_000)
    np.save(tmp_path / "noise.npy", samples)
    path = tmp_path / "noise.npy"
    found = qnoise.fit(samples, law="best")
    printed = json.loads(cli("fit", path, "--law", "best", "--json").stdout)
    assert printed["ranking"] == found.ranking
    assert "it will predict too many errors" in cli("fit", path).stderr
    lines = cli("fit", path, "--law", "best").stdout.decode().splitlines()
    first = 1 + next(i for i, line in enumerate(lines) if "behind" in line)
    assert [line.split()[0] for line in lines[first:first + 6]] == [
        entry["law"] for entry in found.ranking]
    cli("plot", path, "--law", "best", "-o", tmp_path / "laws.svg")
    picture = (tmp_path / "laws.svg").read_text()
    assert all(f'id="{law}"' in picture for law in LEVELS)


@pytest.mark.parametrize("name, law",
                         dict(gr01="coupled", hi06="mixture", mb01="coupled").items())
def test_the_shrimp_recordings_rank_as_the_manual_says(name, law):
    assert qnoise.fit(qnoise.read_samples(recording(f"shrimp_{name}.wav")), law="best").law == law
