package org.starmesh.core.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.detour.Detour;
import org.starmesh.core.detour.DetourPath;
import org.starmesh.core.sorted.SortedList;
import org.starmesh.core.wire.MalformedException;

class ReportCodecTest {
    private static final RouterId ROOT = new RouterId(0x0a000001);
    private static final Prefix SOURCES = new Prefix(Address.of(HexFormat.of().parseHex("fd20" + "00".repeat(14))), 48);

    @Property(tries = 300, seed = "1")
    void aDifferenceSurvivesTheWireAndTurnsOneReportIntoTheOther(@ForAll long seed) throws MalformedException {
        SplittableRandom random = new SplittableRandom(seed);
        List<RouterId> routers = (random.nextBoolean() ? random.ints(40) : random.ints(40, 0x0a000002, 0x0a000100))
                .distinct()
                .mapToObj(RouterId::new)
                .toList();
        TreeReport older = randomReport(routers, random);
        TreeReport newer = randomReport(routers, random);

        TreeReport rebuilt = older.with(
                TreeDeltaCodec.decode(ROOT, TreeDeltaCodec.encode(ROOT, newer.since(older))), Interner.NOTHING);

        assertThat(rebuilt.since(TreeReport.empty(ROOT))).isEqualTo(newer.since(TreeReport.empty(ROOT)));
    }

    @Test
    void losingASubtreeNamesOnlyItsTop() {
        TreeReport line = report(link(1, 2), link(2, 3), link(3, 4), link(4, 5));

        assertThat(report(link(1, 2)).since(line).removed()).containsExactly(id(3));
    }

    @Test
    void aNewLinkDeletesTheOldOneImplicitly() {
        TreeReport before = report(link(1, 2), link(1, 3), link(2, 4), link(4, 5));
        TreeReport after = report(link(1, 2), link(1, 3), link(3, 4), link(4, 5));

        assertThat(after.since(before)).isEqualTo(new TreeDelta(List.of(link(3, 4)), List.of(), List.of()));
    }

    @Test
    void aLinkInACompactMeshTakesThreeBytes() {
        LinkState[] line =
                IntStream.range(1, 1001).mapToObj(i -> link(i, i + 1)).toArray(LinkState[]::new);

        assertThat(TreeDeltaCodec.encode(ROOT, report(line).since(TreeReport.empty(ROOT))))
                .hasSize(3003);
    }

    @Test
    void oneMorePrefixAmongThousandsCostsAFewBytes() {
        List<Prefix> many = IntStream.rangeClosed(0, 5000)
                .mapToObj(i -> Prefix.host(Address.ipv4(0x0b000000 + i)))
                .toList();
        TreeReport before = new TreeReport(
                SourceTree.empty(ROOT),
                Set.of(),
                Map.of(ROOT, new Announcement(ROOT, 1, many.subList(0, 5000))),
                List.of());
        TreeReport after = new TreeReport(
                SourceTree.empty(ROOT), Set.of(), Map.of(ROOT, new Announcement(ROOT, 2, many)), List.of());

        assertThat(TreeDeltaCodec.encode(ROOT, after.since(before))).hasSize(11);
    }

    @Test
    void linksThatFormACycleAreRefused() {
        TreeDelta cycle = new TreeDelta(List.of(link(3, 2)), List.of(), List.of());

        assertThatThrownBy(() -> report(link(1, 2), link(2, 3)).with(cycle, Interner.NOTHING))
                .isInstanceOf(MalformedException.class);
    }

    @ParameterizedTest
    @CsvSource({
        "0406000101170a0001, cut short",
        "0407000101170a0001, host bits",
        "0405000101087f, cannot be routed",
        "040500010104e0, cannot be routed",
        "0409000101210a00000000, too long",
        "0407000102080b080a, out of order",
        "010405010001, failed link",
        "0103000401, into its root",
        "0103040501, past the end",
        "0103040001, to itself",
        "01060501ffff0101, past the limit",
        "0409000101ff48fd400000, cut short",
        "0609000101ff080a400000, cannot have the source",
        "0607000101ff404000, cannot have the source",
        "080400020141, past the limit",
        "080b0002010001000202000100, two detours"
    })
    void aBodyThatBreaksARuleIsRefusedWithItsCause(String hex, String cause) {
        assertThatThrownBy(() -> TreeDeltaCodec.decode(ROOT, HexFormat.of().parseHex(hex)))
                .hasMessageContaining(cause);
    }

    @Test
    void nothingOfASourceSpecificAnnouncementIsInASectionThatTheFirstReleaseReads() {
        List<Prefix> prefixes = List.of(SOURCES.from(SOURCES));
        TreeReport before = new TreeReport(
                SourceTree.empty(ROOT), Set.of(), Map.of(ROOT, new Announcement(ROOT, 1, prefixes)), List.of());
        TreeReport renumbered = new TreeReport(
                SourceTree.empty(ROOT), Set.of(), Map.of(ROOT, new Announcement(ROOT, 2, prefixes)), List.of());

        assertThat(HexFormat.of().formatHex(TreeDeltaCodec.encode(ROOT, renumbered.since(before))))
                .isEqualTo("060400020000");
    }

    @Property(tries = 3000, seed = "1")
    void aDamagedBodyIsRefusedOrGivesAReportThatCanBeSentOn(@ForAll long seed) throws MalformedException {
        SplittableRandom random = new SplittableRandom(seed);
        TreeReport empty = TreeReport.empty(ROOT);
        byte[] body = TreeDeltaCodec.encode(
                ROOT, randomReport(List.of(id(2), id(3), id(4)), random).since(empty));
        body[random.nextInt(body.length)] = (byte) (random.nextBoolean() ? random.nextInt(9) : random.nextInt());
        TreeReport damaged;
        try {
            damaged = empty.with(TreeDeltaCodec.decode(ROOT, body), Interner.NOTHING);
        } catch (MalformedException refused) {
            return;
        }

        TreeDelta sentOn = TreeDeltaCodec.decode(ROOT, TreeDeltaCodec.encode(ROOT, damaged.since(empty)));
        assertThat(sentOn).isEqualTo(damaged.since(empty));
    }

    @Test
    void unknownSectionsAreSkipped() throws MalformedException {
        assertThat(TreeDeltaCodec.decode(ROOT, HexFormat.of().parseHex("7f02abcd0103040101"))
                        .links())
                .containsExactly(link(1, 2));
    }

    private static TreeReport randomReport(List<RouterId> routers, SplittableRandom random) {
        List<RouterId> reached = new ArrayList<>(List.of(ROOT));
        List<LinkState> links = new ArrayList<>();
        Set<LinkState> corrections = new HashSet<>();
        Map<RouterId, Announcement> announcements = new HashMap<>();
        for (RouterId router : routers) {
            RouterId head = reached.get(random.nextInt(Math.min(reached.size(), random.nextBoolean() ? 2 : 40)));
            if (random.nextInt(5) == 0) {
                corrections.add(new LinkState(
                        head, router, random.nextBoolean() ? LinkState.FAILED : 7, random.nextLong(1L << 48)));
                continue;
            }
            links.add(new LinkState(
                    head, router, random.nextBoolean() ? 16 : random.nextInt(1, 16_384), random.nextInt(2)));
            reached.add(router);
            if (random.nextInt(6) == 0) {
                Prefix ipv6 = new Prefix(
                        Address.of(HexFormat.of().parseHex("20010db8" + "00".repeat(12))), random.nextInt(32, 129));
                announcements.put(
                        router,
                        new Announcement(
                                router,
                                random.nextInt(1, 3),
                                random.nextBoolean()
                                        ? List.of(new Prefix(Address.ipv4(0), 0), ipv6)
                                        : List.of(ipv6.from(SOURCES))));
            }
        }
        List<Prefix> declined = IntStream.range(0, 7)
                .filter(i -> random.nextBoolean())
                .mapToObj(i -> i < 6 ? Prefix.host(Address.ipv4(0x0b000000 + i)) : SOURCES.from(SOURCES))
                .toList();
        List<Detour> detours = declined.stream()
                .filter(_prefix -> random.nextBoolean())
                .map(prefix -> new Detour(
                        prefix,
                        new DetourPath(routers.get(0), random.nextInt(2), routers.subList(0, random.nextInt(3)))))
                .toList();
        return new TreeReport(
                SourceTree.of(ROOT, links),
                corrections,
                announcements,
                SortedList.of(declined),
                SortedList.of(detours));
    }

    private static TreeReport report(LinkState... links) {
        return new TreeReport(SourceTree.of(ROOT, List.of(links)), Set.of());
    }

    private static LinkState link(int head, int tail) {
        return new LinkState(id(head), id(tail), 16, 1);
    }

    private static RouterId id(int last) {
        return new RouterId(0x0a000000 + last);
    }
}
