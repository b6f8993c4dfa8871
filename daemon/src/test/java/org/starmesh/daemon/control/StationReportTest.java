package org.starmesh.daemon.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.StationCounters;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.status.Directory;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Speeds;

class StationReportTest {
    private static StationReport parse(String line) throws Failure {
        return StationReport.parse(List.of(line.split(" ", -1)));
    }

    @Test
    void everyFigureIsRead() throws Failure {
        assertThat(
                        parse(
                                "eth0 10.0.0.2 Bitrate=54M throughput=21.5Mbit/s signal=-70.4dBm packets=9 retries=2 failed=1 inactive_ms=30"))
                .isEqualTo(new StationReport(
                        "eth0",
                        "10.0.0.2",
                        new StationCounters(
                                OptionalLong.of(9),
                                OptionalLong.of(2),
                                OptionalLong.of(1),
                                OptionalLong.of(30),
                                OptionalInt.of(-70),
                                OptionalLong.of(54_000_000),
                                OptionalLong.of(21_500_000))));
    }

    @Test
    void aNeighborIsFoundByAddressIdOrName() throws Failure {
        Peer peer = Examples.peer("mesh0", 77);
        List<NeighborStatus> links = List.of(Examples.goodLink(peer), Examples.deadLink());
        Directory names = Examples.names("house", "Old Mill", "Old Mill");
        for (String neighbor : List.of("10.0.0.77", "10.0.0.2", "old mill")) {
            assertThat(StationReport.parse(List.of("mesh0", neighbor, "signal=-60"))
                            .peerAmong(links, names))
                    .isEqualTo(peer);
        }
        assertThatThrownBy(() -> parse("mesh0 house signal=-60").peerAmong(links, names))
                .hasMessageContaining("no neighbor 10.0.0.1 [house] has been heard on 'mesh0'");
    }

    @ParameterizedTest
    @CsvSource({
        "eth0 10.0.0.2, incomplete",
        "eth0 10.0.0.2 54, is not KEY=VALUE",
        "eth0 10.0.0.2 packets=10\t20, has a space or a line break",
        "eth0 10.0.0.2 bitrat=5, did you mean 'bitrate'",
        "eth0 10.0.0.2 signal=-5 signal=-6, given twice",
        "eth0 10.0.0.2 bitrate=, is not a speed",
        "eth0 10.0.0.2 bitrate=NaN, is not a speed",
        "eth0 10.0.0.2 bitrate=5MB/s, is not a speed",
        "eth0 10.0.0.2 bitrate=5MBps, is not a speed",
        "eth0 10.0.0.2 bitrate=0, out of range",
        "eth0 10.0.0.2 throughput=54000, a bare number is in Mbit/s",
        "eth0 10.0.0.2 signal=70, is not a signal",
        "eth0 10.0.0.2 signal=-300, is not a signal",
        "eth0 10.0.0.2 packets=-1, is not a count",
        "eth0 10.0.0.2 packets=99999999999999999999, is not a count",
        "eth0 10.0.0.2 retries=3, give packets too",
        "eth0 10.0.0.2 packets=3 failed=4, more frames have failed",
    })
    void aMistakeIsNamed(String line, String cause) {
        assertThatThrownBy(() -> parse(line)).isInstanceOf(Failure.class).hasMessageContaining(cause);
    }

    @Test
    void aDamagedRequestIsReadOrRefusedAndNeverThrowsAnythingElse() {
        SplittableRandom random = new SplittableRandom(1);
        String good = "starmesh/1 station text eth0 fe80::1 bitrate=5.5Mbit/s signal=-70 packets=90 retries=2 failed=1";
        int refused = 0;
        for (int run = 0; run < 20_000; run++) {
            StringBuilder line = new StringBuilder(good);
            for (int edits = random.nextInt(1, 4); edits > 0; edits--) {
                int at = random.nextInt(line.length());
                line.replace(at, at + random.nextInt(3), "" + " =.:-09eMk\0\u0130%".charAt(random.nextInt(13)));
            }
            try {
                StationReport.parse(
                        Request.parse(line.toString()).map(Request::arguments).orElse(List.of()));
            } catch (Failure named) {
                refused++;
            }
        }
        assertThat(refused).isBetween(10_000, 19_999);
    }

    @ParameterizedTest
    @CsvSource({
        "50, 50 Mbit/s",
        "9.6 kbit/s, 9.6 kbit/s",
        "1G, 1 Gbit/s",
        "54 Mb/s, 54 Mbit/s",
        "100 Mbps, 100 Mbit/s",
        "999900bit/s, 1 Mbit/s"
    })
    void speedsAreReadAsPeopleWriteThem(String written, String shown) throws Failure {
        assertThat(Speeds.text(Speeds.read(written, Long.MAX_VALUE))).isEqualTo(shown);
    }
}
