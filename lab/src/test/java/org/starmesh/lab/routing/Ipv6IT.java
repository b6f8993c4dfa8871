package org.starmesh.lab.routing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.Layouts;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.rig.Tunnel;

/** IPv6 beside IPv4, and without it. */
class Ipv6IT {
    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    @BeforeEach
    void needPing() {
        Needs.lab(Tool.PING);
    }

    @Test
    void aDualStackMeshRoutesBothFamiliesAndRepairsBoth() {
        MeshLayout ring = MeshLayout.ring(5);
        Mesh mesh = net.build(ring);
        IntStream.range(0, 5).forEach(node -> net.on(node).ip("address add fd00::1:" + node + "/128 dev mesh0"));
        net.on(2).ip("address add 2001:db8:2::1/128 dev lo", "address add 2001:db8:ffff::1/128 dev lo");
        net.start(2, "--announce", "2001:db8:2::/48", "--announce", "::/0");
        net.converge();

        for (String address : List.of("fd00::1:2", "2001:db8:2::1", "2001:db8:ffff::1")) {
            net.await(address + " answers", () -> net.tryPing(0, address));
        }
        assertThat(net.on(0).run("ip", "-6", "route", "show", "protocol", "143"))
                .containsPattern("2001:db8:2::/48 via fe80:\\S+ dev mesh0")
                .containsPattern("default via fe80:\\S+ dev mesh0");

        mesh.bridge().arrange(ring.without(0, 1).without(3, 4).with(0, 3, Loss.NONE));
        net.await("IPv6 goes the new way", () -> net.tryPing(0, "fd00::1:2"));
        net.converge();

        mesh.stop(0, Signal.TERM);
        assertThat(net.on(0).run("ip", "-6", "route", "show", "protocol", "143"))
                .isEmpty();
    }

    @Test
    void aRelayWithOnlyALinkLocalAddressCarriesBothFamilies() {
        net.build(MeshLayout.line(3));
        net.on(1).ip("address delete 10.1.0.2/32 dev mesh0");
        net.start(1, "--router-id", "0.0.0.2");
        for (int end : List.of(0, 2)) {
            net.on(end).ip("address add fd00::1:" + end + "/128 dev mesh0");
            net.start(end);
        }

        net.await("IPv6 crosses", () -> net.tryPing(0, "fd00::1:2"));
        net.await("IPv4 crosses", () -> net.tryPing(0, "10.1.0.3"));
        assertThat(net.kernelRoutes(0)).anyMatch(route -> route.startsWith("10.1.0.3 via inet6 fe80:"));
    }

    @Test
    void twoPeersWithOneLinkLocalAddressOnTwoInterfacesAreTwoNeighbors() {
        Mesh mesh = net.build(Layouts.lineOnTwoMedia());
        for (int end : List.of(0, 2)) {
            String name = mesh.node(end).interfaces().get(0);
            net.on(end)
                    .ip(
                            "address flush dev " + name,
                            "address add fe80::2/64 dev " + name,
                            "address add fd00::1:" + end + "/128 dev " + name);
            net.start(end);
        }
        net.start(1);

        net.await("the peers reach each other", () -> net.tryPing(0, "fd00::1:2"));
        assertThat(net.json(1, "neighbors").get("neighbors").items())
                .extracting(link -> link.get("address").asString() + " "
                        + link.get("interface").asString() + " "
                        + link.get("state").asString())
                .containsExactlyInAnyOrder("fe80::2 mesh0 up", "fe80::2 mesh1 up");
    }

    @Test
    void aTunnelWithOnlyIpv6CarriesBothFamilies() {
        Mesh mesh = net.build(MeshLayout.unlinked(3).with(0, 1, Loss.NONE));
        try (Tunnel tunnel = Tunnel.between(mesh.node(1), mesh.node(2))) {
            for (int end : List.of(1, 2)) {
                net.on(end).ip("address flush dev tun0", "address add fe80::" + end + "/64 dev tun0");
                net.start(end, Tunnel.INTERFACE);
            }
            List.of(0, 2).forEach(end -> net.on(end).ip("address add fd00::1:" + end + "/128 dev mesh0"));
            net.converge();
            net.await("IPv6 crosses", () -> net.tryPing(0, "fd00::1:2"));
            assertThat(net.neighbor(1, 2).get("type").asString()).isEqualTo("tunnel");

            tunnel.silence();
            net.await(
                    "the far end is withdrawn",
                    () -> !net.tryPing(0, "fd00::1:2")
                            && !net.kernelDestinations(0).contains(net.address(2)));
        }
    }
}
