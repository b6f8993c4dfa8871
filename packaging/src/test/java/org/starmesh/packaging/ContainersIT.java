package org.starmesh.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the image in a ring 1-2-3-4-1. Nodes 1 and 3 reach each other through either 2 or 4. */
class ContainersIT {
    @ParameterizedTest
    @ValueSource(strings = {"star", "dst", "nsr"})
    void theMeshOutlastsLossAPartitionAndAKilledRelay(String mode) throws Exception {
        Engine.require();
        try (Ring ring = new Ring()) {
            ring.start("--mode " + mode + " --mesh-prefix 10.77.0.0/24");
            try {
                awaitDelivery(ring, 1, 3);
                assertThat(ring.logs().lines().filter(line -> line.startsWith("warning")))
                        .allMatch(line -> line.contains("metrics"));
                carriesOverImpairedLinks(ring);
                healsAfterAPartition(ring);

                // Until now node 2 has been the only relay.
                ring.impair(3, "none");
                ring.impair(4, "none");
                ring.kill(2);
                awaitDelivery(ring, 1, 3);
            } catch (AssertionError failure) {
                throw new AssertionError("the nodes said:\n" + ring.logs(), failure);
            }
        }
    }

    /** Both paths from 1 to 3 are impaired, so that routing cannot avoid the impairment. */
    private static void carriesOverImpairedLinks(Ring ring) throws Exception {
        for (String kind : List.of("loss", "burst", "delay", "reorder")) {
            ring.impair(1, kind);
            String means = ring.impair(4, kind);
            System.out.println(means);
            // A loss of 10% each way costs about a fifth of the pings.
            long maxAnswers = means.contains("loss") ? 99 : 100;
            Host.eventually(() -> assertThat(ring.ping(1, 3, 100)).as(means).isBetween(60L, maxAnswers));
            // Without netem every kind of impairment is the same random loss.
            if (means.contains("nftables")) {
                break;
            }
        }
    }

    private static void healsAfterAPartition(Ring ring) throws Exception {
        for (int link : List.of(1, 3, 4)) {
            ring.impair(link, "cut");
        }
        Host.eventually(() -> {
            assertThat(ring.ping(1, 3, 10)).isZero();
            assertThat(ring.exec(1, "ip route show proto 143 10.77.0.3/32").getStdout())
                    .doesNotContain("link1");
        });
        awaitDelivery(ring, 2, 3);
        ring.impair(1, "none");
        awaitDelivery(ring, 1, 3);
    }

    private static void awaitDelivery(Ring ring, int from, int to) throws Exception {
        Host.eventually(() -> assertThat(ring.ping(from, to, 10))
                .as("answers from %d to %d", to, from)
                .isEqualTo(10));
    }
}
