package org.starmesh.lab.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.measure.Growth;
import org.starmesh.lab.measure.ProcessUsage;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.Layouts;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.rig.Tunnel;

/** Interfaces come, go and misbehave at the relay of a line of three. */
class InterfacesIT {
    private static final int RELAY = 1;

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    @Test
    void anInterfaceIsRecreatedAHundredTimesWithoutALeak() {
        Mesh mesh = net.run(MeshLayout.line(3));
        ChildProcess relay = mesh.daemon(RELAY);
        int descriptors = ProcessUsage.descriptors(relay);
        Growth megabytes = new Growth();

        for (int round = 1; round <= 100; round++) {
            net.on(RELAY).ip("link delete mesh0");
            mesh.plug(mesh.node(RELAY), 0);
            net.await(
                    "the routes return in round " + round,
                    () -> net.kernelRoutes(RELAY).size() == 2);
            megabytes.add(ProcessUsage.megabytes(relay, "Rss"));
        }

        net.converge();
        net.await("no descriptor is left over", () -> ProcessUsage.descriptors(relay) <= descriptors);
        System.out.println("Resident MB by thirds of 100 re-creations: " + Arrays.toString(megabytes.medians()));
        assertThat(megabytes.lateRise()).isLessThan(3);
    }

    @Test
    void fiftyTunnelsComeAndGoWithoutLossElsewhere() {
        Mesh mesh = net.build(MeshLayout.line(4).without(2, 3));
        List.of(RELAY, 3).forEach(node -> net.start(node, "wg*"));
        net.leaveOut(3);
        net.converge();
        int descriptors = ProcessUsage.descriptors(mesh.daemon(RELAY));
        List<String> names = IntStream.range(0, 50).mapToObj(i -> "wg" + i).toList();

        net.assertNoLossDuring(Pair.bothWays(0, 2), () -> {
            for (int round = 0; round < 2; round++) {
                Tunnel tunnels = Tunnel.between(mesh.node(RELAY), mesh.node(3), names);
                try (tunnels) {
                    net.awaitNeighbors(RELAY, 52);
                    assertThat(mesh.awaitReachable(Pair.bothWays(0, 3), TestMesh.LIMIT))
                            .isPresent();
                }
                net.await("all are gone", () -> net.kernelDestinations(0).equals(List.of("10.1.0.2", "10.1.0.3")));
            }
        });

        List.of(0, 2).forEach(net::assertNoLinkFailed);
        net.await("no descriptor is left over", () -> ProcessUsage.descriptors(mesh.daemon(RELAY)) <= descriptors);
    }

    @Test
    void sendsThatFailOnOneInterfaceEarnOneLineAndSpareTheOther() {
        net.build(Layouts.lineOnTwoMedia());
        net.configure(RELAY, "[[interface]]\nname = \"mesh1\"\nhello_interval = \"1s\"");
        net.converge();

        net.assertNoLossDuring(Pair.bothWays(0, RELAY), () -> {
            net.on(RELAY)
                    .nft("table inet wall { chain out { type filter hook output priority 0; oifname mesh1 drop; }; }");
            net.await(
                    "many sends fail",
                    () -> net.counters(RELAY).get("send_errors").asLong() >= 8);
            net.assertNewAddressIsLearned(RELAY, 0);
        });

        assertThat(net.log(RELAY))
                .filteredOn(line -> line.contains("send"))
                .singleElement()
                .asString()
                .contains("mesh1");
        net.assertNoLinkFailed(0);
        net.on(RELAY).nft("flush ruleset");
        net.converge();
    }

    @Test
    void interfacesThatHearEachOtherAreNoNeighborsAndAreDiagnosed() {
        net.build(MeshLayout.line(2));
        net.on(RELAY)
                .ip(
                        "link add radio0 type veth peer name radio1",
                        "address add 10.7.0.1/32 dev radio0",
                        "address add 10.7.0.2/32 dev radio1",
                        "link set radio0 up",
                        "link set radio1 up");
        net.start(RELAY, "radio*");
        net.converge();

        net.awaitFinding(RELAY, "hears itself");
        assertThat(net.json(RELAY, "neighbors").get("neighbors").items()).hasSize(1);
        assertThat(net.json(RELAY, "status").get("duplicate_id").asBoolean()).isFalse();
    }

    @Test
    void anInterfaceThatJoinsABridgeIsDiagnosedAndWorksOnceItLeaves() {
        net.run(MeshLayout.line(2));

        net.on(RELAY).ip("link add lan up type bridge", "link set mesh0 master lan");
        net.awaitFinding(RELAY, "mesh0", "bridge");

        net.on(RELAY).ip("link set mesh0 nomaster");
        net.converge();
        net.assertNewAddressIsLearned(0, RELAY);
        assertThat(net.doctor(RELAY)).doesNotContain("bridge");
    }
}
