package org.starmesh.core.star;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.benchmark.RadioTrial;

/**
 * STAR on the Wi-Fi model. Each bound is babeld's figure on ns-3's 802.11, or the share of that figure which starmesh
 * aims for.
 */
@Tag("slow")
@Tag("slow")
class RadioTrialTest {
    @Test
    void aMeshAtRestIsQuiet() {
        List<Map<String, Double>> runs = runs("rest");

        assertThat(mean(runs, RadioTrial.BYTES)).isLessThan(9);
        assertThat(mean(runs, RadioTrial.DELIVERED)).isGreaterThan(95);
    }

    @Test
    void walkersLoseLittle() {
        List<Map<String, Double>> runs = runs("walk");

        assertThat(mean(runs, RadioTrial.BYTES)).isLessThan(220);
        assertThat(mean(runs, RadioTrial.DELIVERED)).isGreaterThan(97);
    }

    @Test
    void walkersWithMacFeedbackNeedHalfTheBytes() {
        List<Map<String, Double>> runs = runs("walk" + RadioTrial.WITH_MAC);

        assertThat(mean(runs, RadioTrial.BYTES)).isLessThan(115);
        assertThat(mean(runs, RadioTrial.DELIVERED)).isGreaterThan(98);
    }

    @Test
    void transfersGetNearlyWhatTheyWouldOverTheBestPaths() {
        assertThat(mean(runs("goodput"), RadioTrial.OF_ORACLE)).isGreaterThan(85);
        assertThat(mean(runs("goodput" + RadioTrial.WITH_MAC), RadioTrial.OF_ORACLE))
                .isGreaterThan(92);
    }

    @Test
    void bulkTransfersAreNotTakenForMovement() {
        List<Map<String, Double>> runs = runs("busy");

        assertThat(mean(runs, RadioTrial.BYTES)).isLessThan(100);
        assertThat(mean(runs, RadioTrial.DELIVERED)).isGreaterThan(70);
    }

    @Test
    void collisionsThatTheMacCountsDrawNoStormOfProbes() {
        assertThat(mean(runs("busy" + RadioTrial.WITH_MAC), RadioTrial.BYTES)).isLessThan(60);
    }

    @Test
    void aCrowdSoonMeets() {
        List<Map<String, Double>> runs = runs("crowd");

        assertThat(mean(runs, RadioTrial.REACHABLE)).isLessThan(10);
        assertThat(mean(runs, RadioTrial.BYTES)).isLessThan(260);
    }

    private static List<Map<String, Double>> runs(String trial) {
        return LongStream.rangeClosed(1, 3)
                .mapToObj(seed -> RadioTrial.run(trial, Mode.STAR, seed))
                .toList();
    }

    private static double mean(List<Map<String, Double>> runs, String figure) {
        return runs.stream().mapToDouble(run -> run.get(figure)).average().orElseThrow();
    }
}
