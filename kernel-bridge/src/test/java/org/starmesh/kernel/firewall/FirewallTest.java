package org.starmesh.kernel.firewall;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.kernel.InNamespace;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.Namespace;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Structs;

/** Each ruleset is loaded by the real tool, and judges a packet from 10.1.0.1 or fd00::1 on a0 to 10.2.0.2 or fd00::2 on b0. */
class FirewallTest extends InNamespace {
    private static final String ZONES = """
            table inet fw4 {
              chain forward { type filter hook forward priority 0; policy drop;
                ct state vmap { established : accept, related : accept, invalid : drop }
                iifname { "a0", "br-lan" } jump forward_lan
                jump handle_reject; }
              chain forward_lan { ct status dnat accept; jump accept_to_lan; }
              chain accept_to_lan { oifname { "%s", "br-lan" } counter accept; }
              chain handle_reject { meta l4proto tcp reject with tcp reset; reject; }
            }""";

    private static final String DOCKER = "-P FORWARD DROP; -N USER; -A USER -j RETURN; -A FORWARD -j USER;"
            + " -A FORWARD -o docker0 -m conntrack --ctstate RELATED,ESTABLISHED -j ACCEPT;"
            + " -A FORWARD -i docker0 ! -o docker0 -j ACCEPT";

    private static final String UFW = "-P FORWARD DROP; -N before; -A FORWARD -j before;"
            + " -A before -m conntrack --ctstate RELATED,ESTABLISHED -j ACCEPT; -A before -p icmp -j ACCEPT;"
            + " -A FORWARD -m limit --limit 3/min -j LOG";

    private static void sh(String script) throws Exception {
        Process shell = new ProcessBuilder("sh", "-ec", "PATH=$PATH:/usr/sbin:/sbin\n" + script)
                .redirectErrorStream(true)
                .start();
        String said = new String(shell.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        Namespace.require(shell.waitFor() != 127, "a tool is missing: " + said);
        assertThat(shell.exitValue()).as("%s: %s", script, said).isZero();
    }

    private static void nft(String rules) throws Exception {
        sh("nft -f - <<'END'\nflush ruleset\n" + rules + "\nEND");
    }

    private static void iptables(String tool, String commands) throws Exception {
        sh(tool + "-restore <<'END'\n*filter\n:FORWARD ACCEPT\n" + commands.replace("; ", "\n") + "\nCOMMIT\nEND");
    }

    private TrialPacket packet(boolean ipv4, int protocol) throws Exception {
        return new TrialPacket(
                Optional.of(a0),
                Optional.of(here.device("b0")),
                ipv4 ? IpAddresses.AF_INET : IpAddresses.AF_INET6,
                Optional.of(Namespace.address(ipv4 ? "10.1.0.1" : "fd00::1")),
                Optional.of(Namespace.address(ipv4 ? "10.2.0.2" : "fd00::2")),
                protocol,
                5000,
                false);
    }

    private Optional<Culprit> dropper(boolean ipv4, int protocol) throws Exception {
        return Firewall.read().judge(packet(ipv4, protocol)).droppedBy();
    }

    @Test
    void nftablesRulesAreUnderstood() throws Exception {
        List<String> dropping = List.of(
                "policy drop",
                "counter reject",
                "policy drop; meta pkttype { broadcast, multicast } accept",
                "fib daddr type != local drop",
                "iifname \"a*\" oif b0 drop",
                "iifname != \"eth0\" log drop",
                "policy drop; ct state established,related accept; tcp dport { 22, 80-443 } accept; meta mark 7 accept",
                "policy drop; iifname . oifname { \"b0\" . \"a0\" } accept",
                "policy drop; ip saddr . tcp dport { 10.0.0.0/8 . 1-4999, 11.0.0.0/8 . 5000 } accept",
                "ip saddr { 10.0.0.0/15, 192.168.0.0/16 } drop",
                "ip daddr { 9.0.0.0-255.255.255.255, 1.1.1.1 } drop",
                "ip daddr 10.2.0.1-10.2.0.9 tcp dport > 4999 tcp flags syn drop",
                "iifname vmap { \"eth0\" : accept, * : drop }",
                "numgen random mod 2 0 drop; drop");
        List<String> passing = List.of(
                "policy drop; iifname \"a0\" oifname \"b0\" accept",
                "policy drop; ip saddr 10.0.0.0/8 ct state new accept",
                "policy drop; ip saddr . tcp dport { 10.0.0.0/8 . 1-5000, 11.0.0.0/8 . 80 } accept",
                "policy drop; iifname { \"a*\", \"wg*\" } accept",
                "policy drop; meta mark set 7; meta mark 7 accept",
                "policy drop; meta length < 2000 accept",
                "fib daddr type { local, broadcast } drop",
                "tcp dport { 25, 135-139, 5001 } drop; udp dport 5000 drop; ct state invalid drop",
                "ip saddr != { 10.0.0.0/8, 172.16.0.0/12 } drop; ip saddr { 10.0.0.0/16, 10.2.0.0/16 } drop",
                "fib saddr . iif oif missing drop; limit rate over 10/second drop; numgen random mod 2 0 drop",
                "meta nfproto ipv6 drop; ip6 saddr fd00::/8 drop; iifname \"a\" drop");
        for (String rules : Stream.concat(dropping.stream(), passing.stream()).toList()) {
            nft("table inet t { chain f { type filter hook forward priority 0; " + rules + "; }; }");
            assertThat(dropper(true, TrialPacket.TCP).isPresent()).as(rules).isEqualTo(dropping.contains(rules));
        }
    }

    @Test
    void zonesAreFollowedThroughTheirJumps() throws Exception {
        nft(ZONES.formatted("b0"));
        assertThat(dropper(false, TrialPacket.UDP)).isEmpty();
        nft(ZONES.formatted("wan"));
        Culprit culprit = dropper(false, TrialPacket.UDP).orElseThrow();
        assertThat(List.of(culprit.table().name(), culprit.baseChain(), culprit.chain()))
                .containsExactly("fw4", "forward", "handle_reject");
    }

    @Test
    void everyTableThatIsAwakeAndOfThePacketsFamilyMustAcceptIt() throws Exception {
        nft("""
                table inet a { chain f { type filter hook forward priority -1; accept; }; }
                table ip6 b { chain p { type filter hook prerouting priority 0; policy drop; }; }
                table ip c { flags dormant; chain f { type filter hook forward priority 0; policy drop; }; }
                table ip d { chain i { type filter hook input priority 0; policy drop; }; }
                table ip e { chain n { type nat hook postrouting priority 100; oifname "b0" masquerade; }; }""");
        assertThat(dropper(false, TrialPacket.UDP).map(Culprit::hook)).contains(Hook.PREROUTING);
        Firewall.Fate fate = Firewall.read().judge(packet(true, TrialPacket.UDP));
        assertThat(fate.droppedBy()).isEmpty();
        assertThat(fate.sourceTranslatedBy().map(Culprit::chain)).contains("n");
    }

    @Test
    void aLongBlockListIsNotReadAndHidesNoPolicy() throws Exception {
        String list = IntStream.range(0, 6000)
                .mapToObj(i -> "11.0." + i / 256 + "." + i % 256)
                .collect(Collectors.joining(","));
        nft("table ip t { set s { type ipv4_addr; elements = { " + list
                + " }; }; chain f { type filter hook forward priority 0; ip saddr @s drop; }; }");
        assertThat(dropper(true, TrialPacket.UDP)).isEmpty();
        sh("nft add rule ip t f drop");
        assertThat(dropper(true, TrialPacket.UDP)).isPresent();
    }

    @ParameterizedTest
    @ValueSource(strings = {"iptables-nft", "iptables-legacy", "ip6tables-nft", "ip6tables-legacy"})
    void iptablesRulesAreUnderstood(String tool) throws Exception {
        boolean ipv4 = tool.startsWith("iptables");
        String mesh = ipv4 ? "10.0.0.0/8" : "fd00::/8";
        String range = ipv4 ? "10.1.0.0-10.1.0.9" : "fd00::-fd00::1";
        List<String> dropping = List.of(
                DOCKER,
                "-P FORWARD DROP; -A FORWARD -m pkttype --pkt-type multicast -j ACCEPT",
                "-A FORWARD -m iprange --src-range " + range + " ! --dst-range " + range + " -j DROP",
                "-A FORWARD -m addrtype ! --dst-type LOCAL -j DROP",
                UFW,
                "-A FORWARD -i a+ -o b0 -m comment --comment x -j REJECT",
                "-A FORWARD; -A FORWARD -d " + mesh + " -p tcp --syn -m multiport --dports 22,4000:6000 -j DROP",
                "-N z; -A FORWARD -g z; -A FORWARD -j ACCEPT; -P FORWARD DROP",
                "-P FORWARD DROP; -A FORWARD -m mark --mark 4/4 -j ACCEPT; -A FORWARD -p udp -j ACCEPT");
        List<String> passing = List.of(
                "-A FORWARD -m iprange --dst-range " + range + " -j DROP",
                DOCKER + "; -I USER -i a0 -o b0 -j ACCEPT",
                UFW + "; -A before -s " + mesh + " -m state --state NEW -j ACCEPT",
                "-A FORWARD ! -s " + mesh + " -j DROP; -A FORWARD -m state --state INVALID -j DROP",
                "-A FORWARD -p tcp -m multiport --dports 25,135:139 -j REJECT; -A FORWARD -p tcp ! --dport 5000 -j DROP",
                "-A FORWARD ! -p tcp -j DROP; -A FORWARD -p tcp ! --syn -j DROP; -A FORWARD ! -i a0 -j DROP",
                "-N z; -A z -i a0 -j RETURN; -A z -j DROP; -A FORWARD -j z");
        for (String rules : Stream.concat(dropping.stream(), passing.stream()).toList()) {
            iptables(tool, rules);
            Optional<Culprit> dropper = dropper(ipv4, TrialPacket.TCP);
            assertThat(dropper.isPresent()).as(rules).isEqualTo(dropping.contains(rules));
            assertThat(dropper.stream())
                    .allMatch(each -> each.isOfIptables() && each.table().legacy() == tool.endsWith("legacy"));
        }
    }

    @Test
    void readingCreatesNoLegacyTable() throws Exception {
        assertThat(Firewall.read().isEmpty()).isTrue();
        assertThat(LegacyReader.images(IpAddresses.AF_INET)).isEmpty();
    }

    @Test
    void damagedRulesAreRefusedOrJudged() throws Exception {
        nft(ZONES.formatted("wan"));
        iptables("iptables-nft", UFW + "; -A before -p tcp -m multiport --dports 1:9 -j REJECT");
        iptables("iptables-legacy", UFW + "; -A before -p tcp --syn -m multiport --dports 1:9 -j REJECT");
        TrialPacket packet = packet(true, TrialPacket.TCP);
        List<NetlinkMessage> tables = NftReader.dump(NftReader.GET_TABLE);
        List<NetlinkMessage> chains = NftReader.dump(NftReader.GET_CHAIN);
        List<NetlinkMessage> rules = NftReader.dump(NftReader.GET_RULE);
        LegacyReader.Image image = LegacyReader.images(IpAddresses.AF_INET).get(0);
        Random random = new Random(1);
        Set<String> outcomes = new HashSet<>();
        for (int round = 0; round < 3000; round++) {
            try {
                NftReader reader = new NftReader();
                for (NetlinkMessage table : tables) {
                    reader.addTable(table);
                }
                for (NetlinkMessage chain : chains) {
                    reader.addChain(new NetlinkMessage(0, 0, 0, damaged(chain.body(), random)));
                }
                for (NetlinkMessage rule : rules) {
                    reader.addRule(new NetlinkMessage(0, 0, 0, damaged(rule.body(), random)));
                }
                outcomes.add("nft "
                        + new Firewall(reader.rulesets())
                                .judge(packet)
                                .droppedBy()
                                .isPresent());
                Ruleset legacy = LegacyCodec.decode(new LegacyReader.Image(
                        image.table(), damaged(image.info(), random), damaged(image.entries(), random)));
                outcomes.add("legacy "
                        + new Firewall(List.of(legacy))
                                .judge(packet)
                                .droppedBy()
                                .isPresent());
            } catch (KernelException refused) {
                assertThat(refused.errno()).isEqualTo(Errno.EBADMSG);
                outcomes.add("refused");
            }
        }
        assertThat(outcomes).contains("nft true", "legacy true", "legacy false", "refused");
    }

    /** Changes about one byte in 1,000. */
    private static ByteBuffer damaged(ByteBuffer whole, Random random) {
        ByteBuffer copy = Structs.allocate(whole.limit()).put(0, whole, 0, whole.limit());
        for (int at = random.nextInt(2000); at < copy.limit(); at += 1 + random.nextInt(2000)) {
            copy.put(at, (byte) random.nextInt());
        }
        return copy;
    }
}
