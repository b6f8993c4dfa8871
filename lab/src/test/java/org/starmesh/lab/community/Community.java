package org.starmesh.lab.community;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.rig.WireGuard;

/**
 * The network of config/community. Every router has a dual-stack LAN with one client. The providers drop packets whose
 * source is not their customer's.
 *
 * <pre>
 *     Internet -- fibre ---- hub ==== two spokes, by WireGuard across the Internet
 *                   |    \    |
 *                 member --- lte -- Internet
 * </pre>
 */
final class Community implements AutoCloseable {
    static final int FIBRE = 0;
    static final int HUB = 1;
    static final int LTE = 2;
    static final int MEMBER = 3;
    static final List<Integer> SPOKES = List.of(4, 5);
    static final List<String> ROLES = List.of("fibre", "hub", "lte", "member", "spoke", "spoke");
    static final String IPV4_SERVER = "203.0.113.9";
    static final String IPV6_SERVER = "2001:db8:ffff::9";

    static final int RADIOS = 4;

    final Mesh mesh;
    final Namespace internet;
    final List<Namespace> clients = new ArrayList<>();
    private final TestMesh net;
    private final List<WireGuard> tunnels = new ArrayList<>();

    Community(TestMesh net) {
        Needs.lab(Tool.PING, Tool.WIREGUARD_GO, Tool.WG);
        this.net = net;
        mesh = net.build(new MeshLayout(
                ROLES.size(),
                MeshLayout.ring(RADIOS).with(FIBRE, LTE, Loss.NONE).links()));
        internet = addHost("internet");
        internet.setSysctl("ipv4/ip_forward", 1);
        for (String server : List.of("203.0.113.1", "203.0.113.2", IPV4_SERVER, "2001:db8:ffff::1", IPV6_SERVER)) {
            internet.ip("address add " + server + " dev lo");
        }
        for (int node = 0; node < ROLES.size(); node++) {
            addLan(node);
        }
        addGateway(FIBRE);
        addGateway(LTE);
        addTunnels();
    }

    /** The client's address in the gateway's prefix. */
    static String ipv6Of(int node, int gateway) {
        return lanOf(node, gateway) + "2";
    }

    static String ipv4Of(int node) {
        return "10.20." + node + ".2";
    }

    private static String lanOf(int node, int gateway) {
        return "2001:db8:" + (gateway == FIBRE ? "f" : "e") + ":" + (node + 1) + "::";
    }

    /** Starts every daemon from its example file, unchanged. */
    void start() {
        LabFiles.write(mesh.lab().folder().resolve("keys"), Launcher.keygen(mesh.lab()) + "\n");
        for (int node = 0; node < ROLES.size(); node++) {
            net.configure(node, example(node));
            start(node);
        }
    }

    void start(int node) {
        MeshNode router = mesh.node(node);
        mesh.start(
                node,
                Launcher.query(
                        router,
                        "run",
                        "--state-dir",
                        router.file("state").toString(),
                        "--config",
                        router.file("toml").toString()));
    }

    static String example(int node) {
        try {
            return Files.readString(Path.of("../config/community", ROLES.get(node) + ".toml"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The provider's network falls silent or recovers. The uplink keeps its carrier and its routes. */
    void setProviderDown(int gateway, boolean isDown) {
        internet.nft((isDown ? "add" : "delete") + " element inet providers down { isp" + gateway + " }");
    }

    /** The echo requests for the IPv4 server that have come through this gateway. */
    long ipv4PingsThrough(int gateway) {
        String counter = internet.nft("list counter inet providers pings" + gateway);
        return Long.parseLong(counter.replaceAll("(?s).*packets (\\d+).*", "$1"));
    }

    private Namespace addHost(String label) {
        Namespace host = mesh.lab().addNamespace(label);
        host.setSysctl("ipv6/conf/default/accept_dad", 0);
        host.ip("link set lo up");
        return host;
    }

    private void addLan(int node) {
        Namespace client = addHost("client" + node);
        net.on(node)
                .ip(
                        "link add lan0 up type veth peer name eth0 netns " + client.name(),
                        "address add 10.20." + node + ".1/24 dev lan0");
        client.ip(
                "link set eth0 up",
                "address add " + ipv4Of(node) + "/24 dev eth0",
                "route add default via 10.20." + node + ".1");
        for (int gateway : List.of(FIBRE, LTE)) {
            net.on(node).ip("address add " + lanOf(node, gateway) + "1/64 dev lan0");
            client.ip("address add " + ipv6Of(node, gateway) + "/64 dev eth0");
        }
        client.ip("route add ::/0 via " + lanOf(node, FIBRE) + "1");
        clients.add(client);
    }

    private void addUplink(int node, int metric) {
        net.on(node)
                .ip(
                        "link add wan0 up type veth peer name isp" + node + " netns " + internet.name(),
                        "address add " + publicAddress(node) + "/24 dev wan0",
                        "route add default via 198.51." + node + ".1 metric " + metric);
        internet.ip("link set isp" + node + " up", "address add 198.51." + node + ".1/24 dev isp" + node);
        internet.nft("""
                table inet providers {
                    set down { type ifname; }
                    counter pings%1$d { }
                    chain from%1$d {
                        type filter hook prerouting priority 0;
                        iifname @down drop
                        iifname isp%1$d ip saddr != %2$s drop
                        iifname isp%1$d ip daddr %3$s counter name pings%1$d
                    }
                }""".formatted(node, publicAddress(node), IPV4_SERVER));
    }

    private static String publicAddress(int node) {
        return "198.51." + node + ".2";
    }

    private void addGateway(int node) {
        String prefix = "2001:db8:" + (node == FIBRE ? "f" : "e") + "::/48";
        addUplink(node, 0);
        net.on(node)
                .ip(
                        "address add fe80::2/64 dev wan0",
                        "route add ::/0 from " + prefix + " via fe80::1 dev wan0 protocol static");
        net.on(node)
                .nft(
                        "table ip nat { chain out { type nat hook postrouting priority 100; oifname wan0 masquerade; }; }");
        net.on(node).setSysctl("ipv4/conf/wan0/rp_filter", 1);
        internet.ip("address add fe80::1/64 dev isp" + node, "route add " + prefix + " via fe80::2 dev isp" + node);
        internet.nft("add rule inet providers from%d iifname isp%d ip6 saddr != { %s, fe80::/10, :: } drop"
                .formatted(node, node, prefix));
    }

    private void addTunnels() {
        WireGuard hub = addTunnel(HUB);
        for (int node : SPOKES) {
            net.on(node).ip("link delete mesh0");
            WireGuard spoke = addTunnel(node);
            spoke.addPeer(hub, "0.0.0.0/0,::/0", "endpoint", publicAddress(HUB) + ":" + WireGuard.PORT);
            hub.addPeer(
                    spoke,
                    String.join(
                            ",",
                            net.address(node),
                            "fe80::" + node,
                            "10.20." + node + ".0/24",
                            lanOf(node, FIBRE) + "/64",
                            lanOf(node, LTE) + "/64"));
        }
    }

    private WireGuard addTunnel(int node) {
        addUplink(node, 20_000);
        WireGuard tunnel = WireGuard.on(mesh.node(node));
        tunnels.add(tunnel);
        net.on(node)
                .ip(
                        "address add " + net.address(node) + "/32 dev " + tunnel.name(),
                        "address add fe80::" + node + "/64 dev " + tunnel.name());
        return tunnel;
    }

    @Override
    public void close() {
        tunnels.forEach(WireGuard::close);
    }
}
