import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import midas
from midas.campaign.coverage import Batch, Shard, as_ranges, block_size, mask_of, plan_batches, stretches
from tests.campaign.small import small

LARGE = small({"replicates": 700})


@given(st.integers(0, 2**32), st.sampled_from([0, 0.5, 0.99, 1]), st.integers(1, 2000))
def test_shards_share_any_work_equally_and_once(seed, density, count):
    mask = np.random.default_rng(seed).random((2, 700)) < density
    work = stretches(mask)
    shares = np.array([mask_of(LARGE, Shard(index, count).of(work)) for index in range(1, count + 1)])
    np.testing.assert_array_equal(shares.sum(axis=0), mask)
    assert np.ptp(shares.sum(axis=(1, 2))) <= 1


@given(st.integers(0, 2**32), st.sampled_from([0.5, 0.999, 1]), st.integers(1, 300))
def test_batches_cover_any_work_once_and_keep_within_blocks(seed, density, workers):
    mask = np.random.default_rng(seed).random((2, 700)) < density
    batches, block = plan_batches(LARGE, stretches(mask), workers), block_size(LARGE)
    np.testing.assert_array_equal(mask_of(LARGE, batches), mask)
    assert sum(len(batch.replicates) for batch in batches) == mask.sum()
    assert all(batch.replicates[0] // block == batch.replicates[-1] // block for batch in batches)
    assert len(batches) >= workers


@pytest.mark.parametrize(("replicates", "workers", "size"), [(48, 2, 8), (48, 6, 4), (2, 2, 1), (640, 2, 40)])
def test_a_batch_has_eight_replicates_unless_workers_would_go_short(replicates, workers, size):
    batches = plan_batches(LARGE, [Batch(case, range(replicates)) for case in (0, 1)], workers)
    assert {len(batch.replicates) for batch in batches} == {size}


@pytest.mark.parametrize("text", ["0/3", "4/3", "1", "1/0", "-1/3", "a/b", "1/2/3", "1.5/3"])
def test_a_wrong_shard_is_refused(text):
    with pytest.raises(midas.InputError, match="I from 1 to N"):
        Shard.parse(text)


def test_numbers_are_written_as_ranges():
    assert as_ranges([7, 1, 2, 3, 9, 10]) == "1-3,7,9-10"
