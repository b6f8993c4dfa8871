package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Rules that are laid out as OpenWrt's firewall4 does it: a chain for each zone, and a rejection for all else. */
class OpenWrtFirewallTest extends DiagnosedSites {
    private static final String ADVICE = "needs a zone 'mesh'";
    private static final String EXAMPLE = "/usr/share/doc/starmesh/examples/firewall";

    private static final String RULES = """
            flush ruleset
            table inet fw4 {
                chain refuse { meta l4proto tcp reject with tcp reset; reject; }
                chain limit_syn { limit rate 30/second return; drop; }
                chain to_mesh { oifname { mesh0, mesh1 } counter accept; }
                chain to_wan { oifname wan0 ct state invalid drop; oifname wan0 counter accept; }
                chain mesh_in { udp dport 61269-61270 counter accept; meta l4proto { icmp, ipv6-icmp } accept; jump refuse; }
                chain mesh_through { SHARING jump to_mesh; }
                chain input {
                    type filter hook input priority filter; policy drop;
                    iif lo accept
                    ct state vmap { established : accept, related : accept }
                    tcp flags & (syn | ack) == syn jump limit_syn
                    iifname ZONE jump mesh_in
                    jump refuse
                }
                chain forward {
                    type filter hook forward priority filter; policy drop;
                    ct state vmap { established : accept, related : accept }
                    iifname lan0 jump to_mesh
                    iifname ZONE jump mesh_through
                    jump refuse
                }
            }
            """;

    private static void load(Site site, String zone, boolean sharesUplink) throws Exception {
        site.sh("nft '" + RULES.replace("ZONE", zone).replace("SHARING", sharesUplink ? "jump to_wan;" : "") + "'");
    }

    @Test
    void aMeshInterfaceInNoZoneIsAProblemWhoseRemedyNamesTheExample() throws Exception {
        build();
        converge();
        load(relay, "{ mesh0, mesh1 }", false);
        assertNothingFound(relay);
        load(relay, "mesh1", false);
        assertFoundAndMended(relay, "forwarded from mesh0 to mesh1", ADVICE, EXAMPLE);

        load(far, "mesh1", false);
        assertFoundAndMended(far, "forwarded from mesh1 to wan0", ADVICE, EXAMPLE);
        load(far, "mesh1", true);
        assertThat(inspect(far).problems()).isEmpty();
    }

    @Test
    void aNewNodeWithoutAZoneIsToldWhyItHearsNobody() throws Exception {
        build();
        load(near, "nothing0", false);
        near.start();
        assertFoundAndMended(near, "UDP port 61269 arriving on mesh0", ADVICE, EXAMPLE);
    }
}
