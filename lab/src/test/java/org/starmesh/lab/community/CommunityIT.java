package org.starmesh.lab.community;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.lab.community.Community.FIBRE;
import static org.starmesh.lab.community.Community.IPV4_SERVER;
import static org.starmesh.lab.community.Community.IPV6_SERVER;
import static org.starmesh.lab.community.Community.LTE;
import static org.starmesh.lab.community.Community.MEMBER;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.rig.TestMesh;

/** A {@link Community} lives through what real ones do. The steps share one network, since building it takes longest. */
class CommunityIT {
    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    private Community community;
    private final List<RunningPing> ipv4 = new ArrayList<>();
    private final Map<Integer, List<RunningPing>> ipv6 = Map.of(FIBRE, new ArrayList<>(), LTE, new ArrayList<>());

    @Test
    void everyClientStaysOnTheInternetThroughFailuresAndMistakes() {
        try (Community built = new Community(net)) {
            community = built;
            community.start();
            startPings();
            awaitAllOnTheFibre();
            for (int node = 0; node < Community.ROLES.size(); node++) {
                int examined = node;
                net.await(
                        "doctor finds node " + node + " healthy",
                        () -> net.command(examined, "doctor").awaitExit() == 0);
            }

            assertUnharmed("a stray default route", othersPings(), this::offerStrayDefaults);
            awaitAllOnTheFibre();
            assertUnharmed(
                    "the backup's failure",
                    Stream.concat(ipv4.stream(), ipv6.get(FIBRE).stream()).toList(),
                    () -> failProvider(LTE));
            recoverProvider(LTE);
            assertUnharmed("the fibre's failure", ipv6.get(LTE), () -> {
                failProvider(FIBRE);
                awaitAnswers("IPv4 moves to the backup", ipv4);
            });
            recoverProvider(FIBRE);
            cutPowerOfTheFibreGateway();
        } finally {
            allPings().forEach(RunningPing::close);
        }
    }

    private void startPings() {
        for (int node = 0; node < Community.ROLES.size(); node++) {
            Namespace client = community.clients.get(node);
            ipv4.add(RunningPing.start(client, Community.ipv4Of(node), IPV4_SERVER));
            for (int gateway : ipv6.keySet()) {
                ipv6.get(gateway).add(RunningPing.start(client, Community.ipv6Of(node, gateway), IPV6_SERVER));
            }
        }
    }

    private List<RunningPing> allPings() {
        return Stream.of(ipv4, ipv6.get(FIBRE), ipv6.get(LTE))
                .flatMap(List::stream)
                .toList();
    }

    /** All but those of the member's own client. */
    private List<RunningPing> othersPings() {
        return Stream.of(ipv4, ipv6.get(FIBRE), ipv6.get(LTE))
                .flatMap(pings -> pings.stream().filter(ping -> !ping.equals(pings.get(MEMBER))))
                .toList();
    }

    /** Even the backup gateway's own client must leave the metered uplink alone. */
    private void awaitAllOnTheFibre() {
        awaitAnswers("every client is answered at each address", allPings());
        net.await("no ping takes the metered uplink", () -> {
            long before = community.ipv4PingsThrough(LTE);
            awaitAnswers("IPv4 is answered", ipv4);
            return community.ipv4PingsThrough(LTE) == before;
        });
    }

    /** The member deletes the rules about announcers from its file, and announces default routes that lead nowhere. */
    private void offerStrayDefaults() {
        long metered = community.ipv4PingsThrough(LTE);
        String example = Community.example(MEMBER);
        String careless =
                "announce = ['0.0.0.0/0', '::/0']\n" + example.substring(0, example.indexOf("[[announcers]]"));
        net.reload(MEMBER, careless);
        net.awaitFinding(Community.HUB, "0.0.0.0/0", net.address(MEMBER));
        awaitAnswers("the others stay on the fibre", othersPings());
        assertThat(community.ipv4PingsThrough(LTE)).isEqualTo(metered);
        net.reload(MEMBER, example);
    }

    private void failProvider(int gateway) {
        community.setProviderDown(gateway, true);
        net.awaitFinding(gateway, "wan0", "203.0.113.1");
    }

    private void recoverProvider(int gateway) {
        community.setProviderDown(gateway, false);
        awaitAllOnTheFibre();
    }

    private void cutPowerOfTheFibreGateway() {
        community.mesh.bridge().arrange(MeshLayout.where(Community.RADIOS, (a, b) -> a != FIBRE && b != FIBRE));
        community.mesh.stop(FIBRE, Lab.Signal.KILL);
        awaitAnswers("the other sites move to the backup", ipv4.subList(FIBRE + 1, ipv4.size()));
        awaitAnswers("the backup's prefix still works", ipv6.get(LTE).subList(FIBRE + 1, ipv4.size()));
        net.await("the pings from the lost prefix do not loop", () -> {
            long before = community.mesh.ttlExpiries();
            awaitAnswers("IPv4 is answered", ipv4.subList(FIBRE + 1, ipv4.size()));
            return community.mesh.ttlExpiries() == before;
        });
    }

    private void assertUnharmed(String by, List<RunningPing> pings, Runnable event) {
        Map<RunningPing, Integer> before = answerCounts(pings);
        event.run();
        awaitAnswers("pings go on after " + by, pings);
        before.forEach((ping, answers) -> assertThat(ping.longestGapSince(answers))
                .as("lost to %s: %s", by, ping.process())
                .isZero());
    }

    /** Waits for five more answers to each ping. */
    private void awaitAnswers(String what, List<RunningPing> pings) {
        Map<RunningPing, Integer> before = answerCounts(pings);
        before.forEach((ping, answers) ->
                net.await(what + ": " + ping.process(), () -> ping.answered().size() >= answers + 5));
    }

    private static Map<RunningPing, Integer> answerCounts(List<RunningPing> pings) {
        return pings.stream()
                .collect(Collectors.toMap(ping -> ping, ping -> ping.answered().size()));
    }
}
