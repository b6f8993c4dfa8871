package org.starmesh.daemon.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.daemon.run.HeapTrimmer.BURST_BYTES;
import static org.starmesh.daemon.run.HeapTrimmer.QUIET_MILLIS;
import static org.starmesh.daemon.run.HeapTrimmer.SMALL_HEAP_BYTES;

import org.junit.jupiter.api.Test;
import org.starmesh.core.Router;

class HeapTrimmerTest implements HeapTrimmer.Heap {
    private final HeapTrimmer trimmer = new HeapTrimmer(this, () -> this.nowMillis);
    private long nowMillis;
    private long sizeBytes = 5 * SMALL_HEAP_BYTES;
    private long maxBytes = 512L << 20;
    private long usedBytes;
    private long pauseMillis;
    private int collections;

    @Override
    public long maxBytes() {
        return maxBytes;
    }

    @Override
    public long sizeBytes() {
        return sizeBytes;
    }

    @Override
    public long usedBytes() {
        return usedBytes;
    }

    @Override
    public void collect() {
        collections++;
        nowMillis += pauseMillis;
    }

    private long turn(long afterMillis, long tookMillis, long grownBytes) {
        nowMillis += afterMillis;
        trimmer.beforeTurn();
        nowMillis += tookMillis;
        usedBytes += grownBytes;
        return trimmer.afterTurn(Router.NEVER);
    }

    @Test
    void aSmallHeapIsLeftAlone() {
        sizeBytes = SMALL_HEAP_BYTES;
        assertThat(turn(0, 100, 2 * BURST_BYTES)).isEqualTo(Router.NEVER);
    }

    @Test
    void onASmallBoardThatSizeIsWorthACollection() {
        maxBytes = 2 * SMALL_HEAP_BYTES;
        sizeBytes = SMALL_HEAP_BYTES;
        assertThat(turn(0, 100, 2 * BURST_BYTES)).isEqualTo(QUIET_MILLIS);
    }

    @Test
    void oneCollectionFollowsTheLastBurstAndThenNoTimerRuns() {
        turn(0, 0, BURST_BYTES);
        assertThat(turn(QUIET_MILLIS - 1, 0, BURST_BYTES)).isEqualTo(QUIET_MILLIS);
        turn(QUIET_MILLIS - 1, 0, 1000);
        assertThat(collections).isZero();
        turn(1, 0, 0);
        for (int hello = 0; hello < 10_000; hello++) {
            assertThat(turn(2000, 0, hello % 1000 == 999 ? -2 * BURST_BYTES : 5000))
                    .isEqualTo(Router.NEVER);
        }
        assertThat(collections).isOne();
    }

    @Test
    void slowWorkThatNeverEndsIsCollectedToo() {
        while (nowMillis < QUIET_MILLIS + HeapTrimmer.MAX_DELAY_MILLIS) {
            turn(1000, 0, BURST_BYTES / 10);
        }
        assertThat(collections).isOne();
    }

    @Test
    void aBurstCountsEvenIfACollectionHidIt() {
        assertThat(turn(0, 0, 1000)).isEqualTo(Router.NEVER);
        assertThat(turn(0, 100, -500)).isEqualTo(QUIET_MILLIS);
    }

    @Test
    void aSlowCollectionPutsOffTheNext() {
        pauseMillis = 1000;
        turn(0, 0, BURST_BYTES);
        turn(QUIET_MILLIS, 0, 0);
        assertThat(turn(0, 0, BURST_BYTES)).isEqualTo(99_000);
    }
}
