package org.starmesh.daemon.netstate;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Address;
import org.starmesh.core.Capacity;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Isolated;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.config.Overrides;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/** Changes a real kernel's routes, and compares what was followed by events with a fresh reading. */
@ExtendWith(Isolated.class)
class NetStateWatchTest {
    /** A watch and its exports, on a clock that skips the waits. */
    private static final class Follower implements AutoCloseable {
        final RouteNetlink netlink = RouteNetlink.open();
        final KernelEvents events = KernelEvents.open(netlink);
        final Exports exports = new Exports();
        final Map<Prefix, Cost> told = new HashMap<>();
        final NetStateWatch watch;
        final Set<Prefix> touched = new HashSet<>();
        Config config;
        long nowMillis = 1;

        Follower(Config config) throws Exception {
            this(config, Capacity.FULL);
        }

        Follower(Config config, Capacity capacity) throws Exception {
            this.config = config;
            watch = new NetStateWatch(
                    netlink, config, new PartContext(() -> nowMillis, new Log(_line -> {}), capacity));
            settle();
        }

        void reload(Config changed) {
            config = changed;
            watch.reconfigure(changed);
        }

        void readEvents() throws Exception {
            for (List<KernelEvent> read = events.read(); !read.isEmpty(); read = events.read()) {
                read.forEach(watch::notice);
            }
        }

        void turn() {
            if (watch.refreshIfDue()) {
                exports.use(config, watch.view(), List.of());
            }
            Exports.Change change = exports.refresh(watch.changedPrefixes());
            told.keySet().removeAll(change.withdrawn());
            told.putAll(change.announced());
            touched.addAll(change.touched());
        }

        void settle() throws Exception {
            readEvents();
            turn();
            while (watch.nextWakeMillis() != Router.NEVER) {
                nowMillis = Math.max(nowMillis, watch.nextWakeMillis());
                turn();
            }
        }

        Set<Prefix> offered() {
            return told.keySet();
        }

        @Override
        public void close() {
            events.close();
            netlink.close();
        }
    }

    private static Config config(String rules, String... announced) throws Failure {
        Map<String, List<String>> flags =
                Map.of("--redistribute", rules.lines().toList(), "--announce", List.of(announced));
        Overrides overrides = Overrides.read(flag -> flags.getOrDefault(flag, List.of()), List.of(), false);
        return new ConfigSource(Path.of("/dev/null"), true, overrides).load().config();
    }

    private static Prefix prefix(String text) throws Failure {
        return config("", text).announce().get(0);
    }

    /** The kernel refuses many random commands, which is as good a test as any. */
    private static void attempt(List<String> commands) throws Exception {
        Host.sh("ip -force -batch - >/dev/null 2>&1 <<'END' || true\n" + String.join("\n", commands) + "\nEND");
    }

    private static List<String> plug(int link) {
        return """
                link add lan# type veth peer name far#
                link set far# up
                link set lan# up
                address add 10.#.0.1/24 dev lan#
                address add fd0#::1/64 dev lan# nodad
                """.replace("#", "" + link).lines().toList();
    }

    private static String pick(Random random, String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private static List<String> randomChange(Random random) {
        int link = 1 + random.nextInt(3);
        String command = switch (random.nextInt(24)) {
            case 0 -> "link set " + pick(random, "lan#", "far#") + " down";
            case 1 -> "address del " + pick(random, "10.#.0.1/24", "10.#.9.1/24", "fd0#::1/64") + " dev lan#";
            case 2 ->
                pick(
                        random,
                        "link del lan#",
                        "address add 10.#.9.1/24 dev lan#",
                        "rule add table 7",
                        "rule del table 7");
            case 3 ->
                pick(
                        random,
                        "nexthop replace id # via 10.#.0.2 dev lan#",
                        "nexthop replace id 9 group 1/2",
                        "nexthop del id #");
            case 4, 5, 6 -> String.join("\n", plug(link));
            default ->
                "route " + pick(random, "add", "append", "append", "replace", "del", "del") + " " + randomRoute(random);
        };
        return command.replace("#", "" + link).lines().toList();
    }

    private static String randomRoute(Random random) {
        boolean ipv4 = random.nextBoolean();
        String destination = ipv4
                ? pick(random, "0.0.0.0/0", "20.0.0.0/8", "20.1.0.0/16", "30.1.1.0/24")
                : pick(random, "::/0", "::/0 from fd77::/48", "fd20::/48");
        String route = destination + pick(random, "", "", " metric 5") + pick(random, "", "", "", " table 7");
        String hop = ipv4 ? " via 10.#.0.2 dev lan#" : " via fd0#::" + pick(random, "2", "3") + " dev lan#";
        return switch (random.nextInt(10)) {
            case 0 -> pick(random, "blackhole ", "unreachable ", "prohibit ", "throw ") + route;
            case 1 -> route + " nexthop" + hop.replace('#', '1') + " weight 2 nexthop" + hop;
            case 2 -> route + hop + " src " + (ipv4 ? pick(random, "10.1.0.1", "10.2.9.1") : "fd01::1");
            case 3 -> route + pick(random, "", " dev lan#", ipv4 ? " nhid " + pick(random, "#", "9") : "");
            case 4 -> route + hop + pick(random, " mtu 1400", " proto static");
            default -> route + hop;
        };
    }

    private static List<String> contents(NetState view) {
        return view.foreign().prefixes().stream()
                .flatMap(prefix -> view.foreign().to(prefix).stream())
                .map(KernelRoute::toString)
                .sorted()
                .toList();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void whatFollowsFromEventsEqualsAFreshReading(int seed) throws Exception {
        Random random = new Random(seed + Long.getLong("starmesh.seed", 0));
        String rules = "0.0.0.0/0 exact cost 9\n20.0.0.0/8\n::/0 cost 3";
        Config config = config(rules, "30.1.0.0/16", "20.1.5.0/24 cost 4", "10.2.9.0/25");
        Config edited = config(rules, "10.3.0.0/16", "20.1.5.0/24 cost 7", "10.2.9.0/25");
        attempt(Stream.of(1, 2, 3).flatMap(link -> plug(link).stream()).toList());
        List<String> history = new ArrayList<>();
        try (Follower follower = new Follower(config)) {
            for (int round = 0; round < Integer.getInteger("starmesh.rounds", 60); round++) {
                List<String> commands = new ArrayList<>();
                for (int i = random.nextInt(6); i >= 0; i--) {
                    commands.addAll(randomChange(random));
                }
                history.addAll(commands);
                history.add("");
                attempt(commands);
                if (round % 5 == 4) {
                    follower.reload(follower.config.equals(config) ? edited : config);
                }
                if (random.nextInt(8) == 0) {
                    // The reading comes first, and the events that it already covers after it.
                    follower.watch.notice(new KernelEvent.Overflow());
                    follower.nowMillis += 10_000;
                    follower.turn();
                }
                assertFollows(follower, history);
            }
        }
    }

    /** The kernel finishes some changes, such as those of the carrier, a little later. */
    private static void assertFollows(Follower follower, List<String> history) throws Exception {
        NetState fresh;
        List<KernelEvent> late = List.of();
        do {
            late.forEach(follower.watch::notice);
            follower.settle();
            fresh = NetState.EMPTY
                    .withInterfacesFrom(follower.netlink)
                    .withRoutesFrom(follower.netlink, follower.config, Capacity.FULL);
            late = follower.events.read();
        } while (!late.isEmpty());
        String story = String.join("\n", history.subList(Math.max(0, history.size() - 12), history.size()));
        List<String> stale = new ArrayList<>(contents(follower.watch.view()));
        List<String> missed =
                contents(fresh).stream().filter(route -> !stale.remove(route)).toList();
        assertThat(List.of(stale, missed))
                .as("stale and missed routes after%n%s", story)
                .containsOnly(List.of());
        Exports expected = Exports.of(follower.config, follower.watch.view().withRoutes(fresh.foreign()), List.of());
        assertThat(follower.offered()).as(story).isEqualTo(expected.prefixes());
        follower.told.forEach(
                (prefix, cost) -> assertThat(expected.costOf(prefix)).as(story).contains(cost));
        assertThat(follower.exports.exits()).as(story).isEqualTo(expected.exits());
        assertThat(follower.exports.uplinks()).as(story).isEqualTo(expected.uplinks());
    }

    private static List<String> manyRoutes(int count, String suffix) {
        return IntStream.range(0, count)
                .mapToObj(i -> "route add 20." + i / 256 + "." + i % 256 + ".0/24 via 10.1.0.2 " + suffix)
                .toList();
    }

    private static void load(List<String> commands) throws Exception {
        for (int from = 0; from < commands.size(); from += 1000) {
            attempt(commands.subList(from, Math.min(commands.size(), from + 1000)));
        }
    }

    @Test
    void aBurstThatOverflowsTheEventsIsReadAndLaterEventsTouchOnlyTheirOwnPrefixes() throws Exception {
        attempt(plug(1));
        attempt(plug(2));
        try (Follower follower = new Follower(config("20.0.0.0/8", "20.0.0.0/7"))) {
            load(manyRoutes(6000, ""));
            List<KernelEvent> first = follower.events.read();
            assertThat(first).contains(new KernelEvent.Overflow());
            first.forEach(follower.watch::notice);
            follower.settle();
            assertThat(follower.offered()).hasSize(6001);

            follower.touched.clear();
            Host.ip("route del 20.0.7.0/24", "route replace 20.0.8.0/24 dev lan2");
            follower.readEvents();
            // The clock stands still, so it is too soon for another reading.
            follower.turn();
            assertThat(follower.offered()).doesNotContain(prefix("20.0.7.0/24"));
            Host.ip("link set lan2 down");
            follower.settle();
            assertThat(follower.offered()).hasSize(5999).doesNotContain(prefix("20.0.7.0/24"), prefix("20.0.8.0/24"));
            follower.reload(config("20.0.0.0/8", "20.0.0.0/7", "30.0.0.0/8"));
            follower.settle();
            assertThat(follower.offered()).contains(prefix("30.0.0.0/8"));
            assertThat(follower.touched).hasSizeLessThan(10).doesNotContain(prefix("20.0.0.0/7"));
        }
    }

    @Test
    void aRuleOrAReloadCausesAReadingOnlyIfItAsksForOtherRoutes() throws Exception {
        attempt(plug(1));
        try (Follower follower = new Follower(config("20.0.0.0/8"))) {
            ForeignRoutes routes = follower.watch.view().foreign();
            Host.ip("route add 20.0.1.0/24 via 10.1.0.2");
            // With its event gone, only a reading can find the route.
            follower.events.read();

            Host.ip("rule add from 10.1.0.9 table main");
            follower.reload(config("20.0.0.0/8"));
            follower.settle();
            assertThat(routes.to(prefix("20.0.1.0/24"))).isEmpty();

            follower.reload(config("20.0.0.0/7"));
            follower.turn();
            assertThat(routes.to(prefix("20.0.1.0/24"))).hasSize(1);
        }
    }

    @Test
    void ofALargeTableOnlyTheRoutesThatMatterAreKept() throws Exception {
        attempt(plug(1));
        Host.ip("route add 40.0.0.0/8 via 10.1.0.2", "route add 50.0.0.0/8 via 10.1.0.2 table 99");
        load(manyRoutes(RouteInterest.MAX_BYSTANDERS + 10, "proto 186"));
        try (Follower follower = new Follower(config("20.0.1.0/24"))) {
            ForeignRoutes routes = follower.watch.view().foreign();
            assertThat(routes.prefixes())
                    .containsExactly(
                            prefix("10.1.0.0/24"), prefix("20.0.1.0/24"), prefix("40.0.0.0/8"), prefix("fd01::/64"));

            Address endpoint = prefix("20.0.2.9").address();
            follower.watch.watchAddresses(Set.of(endpoint));
            Host.ip("rule add table 99");
            follower.settle();
            assertThat(routes.longestMatch(endpoint, KernelRoute.MAIN_TABLE).map(Addresses::prefixOf))
                    .contains(prefix("20.0.2.0/24"));
            assertThat(routes.to(prefix("50.0.0.0/8"))).hasSize(1);
        }
    }

    @Test
    void aFloodOfRedistributedRoutesIsCutShortAndSaidSoUntilTheRestFit() throws Exception {
        Capacity small = Capacity.ofHeap(0);
        attempt(plug(1));
        attempt(List.of("route add 100.127.0.0/16 via 10.1.0.2"));
        try (Follower follower = new Follower(config("100.64.0.0/10"), small)) {
            attempt(IntStream.range(0, 2500)
                    .mapToObj(i -> "route add 100.64." + i / 256 + "." + i % 256 + " via 10.1.0.2")
                    .toList());
            follower.watch.notice(new KernelEvent.Overflow());
            follower.settle();
            assertThat(follower.offered())
                    .hasSizeBetween(small.prefixes(), 2 * small.prefixes())
                    .contains(prefix("100.127.0.0/16"));
            assertThat(follower.watch.problems()).singleElement().asString().contains("some are ignored");

            for (int from = 0; from < 2000; from += 100) {
                attempt(IntStream.range(from, from + 100)
                        .mapToObj(i -> "route del 100.64." + i / 256 + "." + i % 256)
                        .toList());
                follower.readEvents();
            }
            follower.settle();
            assertThat(follower.offered()).hasSize(501);
            assertThat(follower.watch.problems()).isEmpty();
        }
    }
}
