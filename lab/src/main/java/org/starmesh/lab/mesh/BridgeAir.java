package org.starmesh.lab.mesh;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.node.DaemonPorts;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.traffic.DataPorts;
import org.starmesh.text.input.JsonValue;

/**
 * An air made of a Linux bridge for each medium, and an nftables filter that lets a frame reach only the nodes in range
 * of its sender. The filter also counts control traffic, once for each transmission, whether anyone hears it or not.
 */
public final class BridgeAir implements Air {

    private static final int MILLION = 1_000_000;

    /**
     * The chains have the priority "filter", which comes before br_netfilter. A chain at br_netfilter's own priority,
     * 0, can be skipped silently.
     */
    private static final String RULES =
            """
            table bridge air {
              counter control {}
              map hears { type ifname . ifname : verdict; }
              chain count {
                type filter hook prerouting priority filter
                meta l4proto { tcp, udp } th dport %1$s-%2$s accept
                tcp sport %1$s-%2$s accept
                udp dport %3$s accept
            ip frag-off & 0x1fff != 0 accept
            icmp type { destination-unreachable, time-exceeded, redirect } accept
                counter name control
              }
              chain deliver {
                type filter hook forward priority filter; policy drop
                iifname . oifname vmap @hears
              }
            }""".formatted(DataPorts.FIRST, DataPorts.FIRST + DataPorts.COUNT - 1, DaemonPorts.ENCAPSULATED_DATA);

    private final Namespace namespace;
    private final Set<Integer> media = new HashSet<>();
    private final Set<String> lossChains = new HashSet<>();

    BridgeAir(Lab lab) {
        namespace = lab.addNamespace("air");
        namespace.setSysctl("ipv6/conf/default/disable_ipv6", 1);
        // Where br_netfilter is loaded, it would pass bridged frames through the IP stack's checks and hooks.
        for (String family : List.of("ip", "ip6", "arp")) {
            namespace.setSysctl("bridge/bridge-nf-call-" + family + "tables", 0);
        }
        namespace.nft(RULES);
    }

    @Override
    public void attach(MeshNode node, int medium) {
        String bridge = "medium" + medium;
        if (media.add(medium)) {
            namespace.ip("link add " + bridge + " up type bridge mcast_snooping 0");
        }
        namespace.ip("link add %s up master %s type veth peer name %s netns %s"
                .formatted(
                        bridgeInterface(node.number(), medium),
                        bridge,
                        MeshNode.interfaceOn(medium),
                        node.namespace().name()));
    }

    /** Changes all links in one transaction. No interface loses its carrier: a link just falls silent. */
    public void arrange(MeshLayout layout) {
        StringBuilder script = new StringBuilder();
        StringJoiner elements = new StringJoiner(",\n", "add element bridge air hears {", "}").setEmptyValue("");
        layout.links().forEach((link, loss) -> {
            long broadcast = Math.round(loss.broadcast() * MILLION);
            long unicast = Math.round(loss.unicast() * MILLION);
            String chain = "lose_" + broadcast + "_" + unicast;
            if (lossChains.add(chain)) {
                script.append(lossRules(chain, broadcast, unicast));
            }
            elements.add("\"%s\" . \"%s\" : goto %s"
                    .formatted(
                            bridgeInterface(link.from(), link.medium()),
                            bridgeInterface(link.to(), link.medium()),
                            chain));
        });
        namespace.nft(script + "flush map bridge air hears\n" + elements);
    }

    /** Counts every frame except data and the ICMP errors that data causes. ARP and neighbor discovery are counted. */
    @Override
    public Count controlTraffic() {
        List<JsonValue> listing = JsonValue.parse(
                        namespace.run("nft", "-j", "list", "counter", "bridge", "air", "control"))
                .get("nftables")
                .items();
        JsonValue counter = listing.get(listing.size() - 1).get("counter");
        long frames = counter.get("packets").asLong();
        // The bridge has taken the Ethernet header off before the counter sees a frame.
        return new Count(frames, counter.get("bytes").asLong() + frames * Framing.ETHERNET_HEADER_BYTES);
    }

    private static String lossRules(String chain, long broadcastPerMillion, long unicastPerMillion) {
        return "table bridge air { chain %s {\n%s%sdrop\n}\n}\n"
                .formatted(chain, passRule(1, broadcastPerMillion), passRule(0, unicastPerMillion));
    }

    private static String passRule(int groupBit, long lostPerMillion) {
        if (lostPerMillion == MILLION) {
            return "";
        }
        String chance = lostPerMillion == 0 ? "" : " numgen random mod " + MILLION + " >= " + lostPerMillion;
        return "ether daddr & 01:00:00:00:00:00 == 0" + groupBit + ":00:00:00:00:00" + chance + " accept\n";
    }

    /**
     * Limits the rate at which frames reach the node over this medium. The queue lies outside the node, as that of an
     * outdoor radio bridge does, so the daemon can find the limit only by measuring.
     */
    public void limit(int node, int medium, double megabits) {
        namespace.run("tc qdisc replace dev %s root tbf rate %d burst 3200 latency 50ms"
                .formatted(bridgeInterface(node, medium), Math.round(1e6 * megabits))
                .split(" ", -1));
    }

    private static String bridgeInterface(int node, int medium) {
        return "node" + node + "on" + medium;
    }
}
