package org.starmesh.core.link.liveness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.starmesh.core.SuspicionReason;
import org.starmesh.core.link.quality.DriverTrust;
import org.starmesh.core.link.quality.LinkQuality;
import org.starmesh.core.link.quality.MobilityDetector;
import org.starmesh.core.link.timing.Backlog;
import org.starmesh.core.link.timing.LinkTiming;
import org.starmesh.core.output.Budget;

/**
 * A tunnel is probed by ICMP echoes, which are not told apart. An echo that is matched to a later probe gives a round
 * trip that is too short, and the tunnel would lose the charge for its delay.
 */
class ProberTest {
    private static final long START = 100_000;

    private final MobilityDetector mobility = new MobilityDetector();
    private final LinkTiming timing = new LinkTiming(new Budget(), new Backlog(), () -> false, new Random(1));
    private final Prober prober =
            new Prober(new LinkQuality(mobility, new DriverTrust(), new DriverTrust()), mobility, timing);

    private void sampleAt(long millis) {
        prober.poll(false, 50, START + millis);
        prober.sample(START + millis);
        prober.poll(false, 50, START + millis);
    }

    @Test
    void anEchoThatWaitedOverASecondIsNotTakenForTheNextSamples() {
        sampleAt(0);
        sampleAt(1000);

        assertThat(prober.receiveAnswer(false, START + 1010)).hasValue(1010);
    }

    @Test
    void aQuickEchoShortensTheRunsThatASlowGreetingHadStretched() {
        timing.addGreetingRtt(300, 80);
        sampleAt(0);
        prober.receiveAnswer(false, START + 2);

        prober.suspectUnicast(SuspicionReason.KEEPALIVE_OVERDUE, START + 1000);
        prober.poll(false, 50, START + 1000);
        assertThat(prober.nextAt()).isEqualTo(START + 1250);
    }

    @Test
    void aSamplesEchoIsNotTakenForThatOfTheProbeWhichCutItShort() {
        sampleAt(0);
        prober.suspectUnicast(SuspicionReason.DATA_STOPPED, START + 70);
        prober.poll(false, 50, START + 70);

        assertThat(prober.receiveAnswer(false, START + 80)).isEmpty();
    }
}
