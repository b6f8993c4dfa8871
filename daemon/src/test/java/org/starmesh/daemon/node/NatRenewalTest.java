package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.daemon.Shell;

class NatRenewalTest extends OnSites {
    /** An echo request with a fixed id belongs to the same flow each time. */
    private static void send(Site site, String source, String destination) throws Exception {
        site.sh("ping -c1 -W0.01 -e 7 -I " + source + " " + destination + " >/dev/null || true");
    }

    private static boolean hasSeen(Site provider, String source) throws Exception {
        String set = source.contains(":") ? "ipv6" : "ipv4";
        return provider.sh("nft list set inet seen " + set).contains(source);
    }

    @ParameterizedTest
    @CsvSource({
        "0.0.0.0/0, 10.0.0.1, 192.168.1.2, 198.51.100.1, 10.0.0.2",
        "::/0, fd00::1, 2001:db8:1::2, 2001:db8:f::1, fd00::2"
    })
    void aFlowThatWentToAnotherGatewayIsTranslatedOnceTheOwnUplinkTakesOver(
            String all, String own, String outer, String server, String other) throws Exception {
        Site backup = site();
        Site main = siteNextTo(backup, "mesh0", "10.0.0.2/32", "fd00::2/128");
        Site provider = siteNextTo(backup, "eth0", "192.168.1.1/24", "2001:db8:1::1/64");
        provider.sh("""
                nft 'table inet seen { set ipv4 { type ipv4_addr; flags dynamic; }; set ipv6 { type ipv6_addr; flags dynamic; }
                    chain in { type filter hook prerouting priority 0; icmp type echo-request add @ipv4 { ip saddr }
                        icmpv6 type echo-request add @ipv6 { ip6 saddr }; }; }'
                """);
        backup.ip(
                "address add 10.0.0.1/32 dev mesh0",
                "address add fd00::1/128 dev mesh0",
                "address add 192.168.1.2/24 dev eth0",
                "address add 2001:db8:1::2/64 dev eth0",
                "route add default via 192.168.1.1",
                "-6 route add default via 2001:db8:1::1");
        backup.sh(
                "nft 'table inet nat { chain out { type nat hook postrouting priority 100; oif eth0 masquerade; }; }'");
        Path file = Files.writeString(
                folder.resolve("starmesh.toml"), "[[redistribute]]\nprefix = '" + all + " exact'\ncost = 2000");
        backup.config.redistribute = Shell.source(file, "mesh0").load().config().redistribute();
        main.announce(all);
        backup.start();
        main.start();
        await("the backup uses the mesh", () -> backup.ip("route get " + server).contains("dev mesh0"));
        awaitRoute(backup, other);
        send(backup, own, server);
        send(backup, own, other);

        main.announce();
        main.reload();
        await("the flow is translated", () -> {
            send(backup, own, server);
            return hasSeen(provider, outer);
        });
        await("it is logged", () -> backup.lines.toString().contains("renewed for translation"));
        assertThat(backup.lines).anyMatch(line -> line.endsWith("renewed for translation: 1"));
    }
}
