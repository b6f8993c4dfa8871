package org.starmesh.daemon.sensing;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Router;
import org.starmesh.kernel.socket.UdpSocket;
import org.starmesh.kernel.sys.Sysctl;

class DataSamplingTest extends OnACable {
    @Test
    void aSlowFlowIsReportedAtOnceInBothDirectionsAndNeedsNoTimer() throws Exception {
        bringUp(2);

        cable.shell("ping -c1 10.0.0.2");

        drain();
        assertThat(events).containsExactly(new Event.DataSent(FAR), dataFrom(2));
        assertThat(sensors.nextWakeMillis()).isEqualTo(Router.NEVER);
    }

    @Test
    void aLargePacketIsReportedAsSuch() throws Exception {
        bringUp(2);

        cable.shell("ping -c1 -s1200 10.0.0.2");

        drain();
        assertThat(events).contains(new Event.LargePacket("near"));
    }

    @Test
    void aFastFlowIsMutedUntilItsNextSampleAndHidesNobody() throws Exception {
        bringUp(2);
        bringUp(3);
        data(2, 1_000);
        drain();

        data(2, 1_000);
        assertThat(wouldWake()).isFalse();
        data(3, 1);
        cable.shell("ping -c1 -W0.1 10.0.0.2");
        drain();
        assertThat(events).containsExactly(dataFrom(2), dataFrom(3), new Event.DataSent(FAR));

        events.clear();
        assertThat(sensors.nextWakeMillis()).isEqualTo(now + Event.DATA_SAMPLE_MILLIS);
        now += Event.DATA_SAMPLE_MILLIS;
        sensors.runDue();
        assertThat(sensors.nextWakeMillis()).isEqualTo(Router.NEVER);
        data(2, 1);
        await(dataFrom(2));
    }

    @Test
    void aFlowThatStaysFastWakesNobodyAndIsStillReportedEachPeriodUntilItEnds() throws Exception {
        bringUp(2);
        bringUp(3);
        for (int period = 0; period < 12; period++) {
            events.clear();
            data(2, 100);
            assertThat(wouldWake()).isEqualTo(period < 4);
            drain();
            data(2, 100);
            now += Event.DATA_SAMPLE_MILLIS;
            sensors.runDue();
            assertThat(events).containsOnly(dataFrom(2)).hasSize(period == 3 ? 2 : 1);
        }
        data(3, 1);
        await(dataFrom(3));

        now += Event.DATA_SAMPLE_MILLIS;
        sensors.runDue();
        now = sensors.nextWakeMillis();
        sensors.runDue();
        assertThat(sensors.nextWakeMillis()).isEqualTo(Router.NEVER);
        data(2, 1);
        assertThat(wouldWake()).isTrue();
    }

    @Test
    void aFlowThatIsCheaperToReadThanToMuteIsStillReportedOnlyOnceAPeriod() throws Exception {
        bringUp(2);
        for (int i = 0; i < 9; i++) {
            data(2, 1);
            drain();
            assertThat(sensors.nextWakeMillis()).isEqualTo(Router.NEVER);
            now += Event.DATA_SAMPLE_MILLIS / 3 + 1;
        }

        assertThat(events).containsExactly(dataFrom(2), dataFrom(2), dataFrom(2));
    }

    @Test
    void flowsMutedAtAboutTheSameTimeShareOneWakeUp() throws Exception {
        for (int number = 2; number <= 4; number++) {
            bringUp(number);
            now += Event.DATA_SAMPLE_MILLIS / 5;
            data(number, 20);
            drain();
        }

        assertThat(sensors.nextWakeMillis()).isEqualTo(now + Event.DATA_SAMPLE_MILLIS);
    }

    @Test
    void controlDatagramsAndFramesForOthersAreNotData() throws Exception {
        bringUp(2);
        keep(cable.atFarEnd(() -> UdpSocket.open(cable.link("far"), PORT)));
        UdpSocket control = keep(UdpSocket.open(cable.link("near"), PORT));

        control.unicast(inet(NEAR), inet(FAR.address()), ByteBuffer.allocate(1));
        arrive(2, 1, PORT);
        arrive(2, 7, DATA_PORT);

        drain();
        assertThat(events).isEmpty();
    }

    @Test
    void ipv6IsDataButItsNeighborDiscoveryIsNot() throws Exception {
        bringUp(2);

        cable.shell("ping -c1 fd00::2");
        drain();

        // The unicast neighbor advertisement came first, and would have taken the period's one sample.
        Address own = Address.of(InetAddress.getByName("fd00::1").getAddress());
        assertThat(events).containsExactly(new Event.DataSent(FAR), new Event.DataReceived(FAR, own));
    }

    @Test
    void dataFromStrangersAndFormerPeersNeverLeavesTheKernel() throws Exception {
        bringUp(2);
        bringUp(3);
        sensors.peerDown(host(3));

        for (int number = 3; number < 2_000; number++) {
            data(number, 1);
        }

        assertThat(wouldWake()).isFalse();
    }

    @Test
    void sixHundredPeersAreToldApart() throws Exception {
        assertEachOfManyBusyPeersIsSampled();
    }

    @Test
    void peersAreStillSampledWhenTheyDoNotFitInAFilter() throws Exception {
        filterMemoryLimit().write("5120");

        assertEachOfManyBusyPeersIsSampled();

        now += Event.DATA_SAMPLE_MILLIS;
        sensors.runDue();
        data(5_000, 100);
        drain();
        data(5_001, 100);
        assertThat(wouldWake()).isFalse();
    }

    @Test
    void samplingResumesAfterTheKernelHadNoMemoryForAFilter() throws Exception {
        Sysctl limit = filterMemoryLimit();
        limit.write("512");
        bringUp(2);
        assertThat(warnings).singleElement().asString().contains("cannot attach a packet filter");
        warnings.clear();

        limit.write("20480");
        now = Math.max(now, sensors.nextWakeMillis());
        sensors.runDue();
        data(2, 1);

        await(dataFrom(2));
    }

    private static Sysctl filterMemoryLimit() {
        Cable.need(
                Files.isWritable(Path.of("/proc/sys/net/core/optmem_max")),
                "before Linux 6.8 a namespace has no filter limit of its own");
        return Sysctl.of("net", "core", "optmem_max");
    }

    private void assertEachOfManyBusyPeersIsSampled() throws Exception {
        // Permanent entries do not count against the limit on neighbors, which all namespaces share.
        cable.shell(
                "for n in $(seq 2 601); do echo neigh add 10.0.$((n / 256)).$((n % 256)) dev near lladdr 02:00:00:00:00:09; done | ip -batch -");
        for (int number = 2; number < 602; number++) {
            bringUp(number);
        }
        for (int number = 2; number < 602; number++) {
            now += 10;
            sensors.runDue();
            data(number, 10);
            drain();
        }
        assertThat(events)
                .containsExactlyElementsOf(
                        IntStream.range(2, 602).mapToObj(OnACable::dataFrom).toList());
    }

    @Test
    void withoutArpDataBelongsToTheOnlyPeer() throws Exception {
        cable.shell("ip link set near arp off");
        assertThat(sensors.interfaceUp(cable.link("near"), List.of(inet(NEAR))).kernelProbes())
                .isFalse();
        sensors.peerUp(FAR);

        data(2, 1);
        cable.shell("ping -c1 -W0.1 10.0.0.2 || true");
        drain();
        assertThat(events).containsExactly(dataFrom(2), new Event.DataSent(FAR));
    }
}
