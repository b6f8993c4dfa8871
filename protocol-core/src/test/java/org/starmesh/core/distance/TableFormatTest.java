package org.starmesh.core.distance;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.detour.Detour;
import org.starmesh.core.detour.DetourPath;
import org.starmesh.core.sorted.SortedList;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.PrefixChange;
import org.starmesh.core.wire.PrefixListCodec;

class TableFormatTest {
    private static final RouterId ROOT = new RouterId(0x0a000001);
    private static final int CARRIED = 3;

    private final TableFormat format = new TableFormat();
    private final SplittableRandom random = new SplittableRandom(1);

    private static Prefix ipv6(int number) {
        return new Prefix(
                Address.of(ByteBuffer.allocate(16).putInt(0xfd000000 + number).array()), 32);
    }

    private SortedList<Prefix> anyPrefixes() {
        return SortedList.of(random.ints(random.nextInt(4), 0, 4)
                .mapToObj(number -> switch (random.nextInt(3)) {
                    case 0 -> Prefix.host(Address.ipv4(ROOT.bits() + number));
                    case 1 -> ipv6(number);
                    default -> ipv6(number).from(ipv6(random.nextInt(2)));
                })
                .distinct()
                .sorted()
                .toList());
    }

    private TableReport anyTable() {
        Map<RouterId, TableReport.Entry> entries = new TreeMap<>();
        random.ints(3, 1, 5)
                .forEach(step -> entries.put(
                        new RouterId(ROOT.bits() + step), new TableReport.Entry(random.nextInt(1, 9), List.of(ROOT))));
        Map<RouterId, PrefixListing> prefixes = new TreeMap<>();
        Stream.concat(Stream.of(ROOT), entries.keySet().stream())
                .filter(_router -> random.nextBoolean())
                .forEach(router -> prefixes.put(router, new PrefixListing(anyPrefixes(), anyPrefixes())));
        List<RouterId> routers = List.copyOf(entries.keySet());
        List<Detour> detours = anyPrefixes().stream()
                .map(prefix -> new Detour(prefix, new DetourPath(routers.get(0), random.nextInt(3), routers)))
                .toList();
        return new TableReport(ROOT, entries, prefixes, SortedList.of(detours));
    }

    private byte[] anyBody() {
        return format.between(anyTable(), anyTable()).encode(ROOT);
    }

    @Test
    void aCopyFollowsEveryChange() throws MalformedException {
        TableReport sent = format.empty(ROOT);
        TableReport copy = sent;
        for (int round = 0; round < 1000; round++) {
            TableReport next = anyTable();
            copy = format.apply(
                    copy, format.decode(ROOT, format.between(sent, next).encode(ROOT)));
            sent = next;

            assertThat(copy.entries()).isEqualTo(sent.entries());
            assertThat(copy.detours()).isEqualTo(sent.detours());
            assertThat(copy.prefixesOf(ROOT)).isEqualTo(sent.prefixesOf(ROOT));
            for (RouterId router : sent.entries().keySet()) {
                assertThat(copy.prefixesOf(router)).isEqualTo(sent.prefixesOf(router));
            }
        }
    }

    /** The first release would drop the whole datagram. */
    @Test
    void noSourceSpecificPrefixIsWhereTheFirstReleaseReads() throws MalformedException {
        List<Prefix> read = new ArrayList<>();
        for (int round = 0; round < 300; round++) {
            for (ByteReader in = new ByteReader(anyBody()); in.hasMore(); ) {
                int type = in.u8();
                for (ByteReader value = in.tlvValue(); type == CARRIED && value.hasMore(); ) {
                    value.varint();
                    PrefixChange change = new PrefixListCodec().decodeWithSources(value);
                    read.addAll(change.added());
                    read.addAll(change.removed());
                }
            }
        }
        assertThat(read).isNotEmpty().noneMatch(Prefix::isSourceSpecific);
    }

    @Test
    void aDamagedBodyIsAppliedOrCalledMalformed() {
        int malformed = 0;
        for (int round = 0; round < 5000; round++) {
            byte[] body = anyBody();
            if (body.length > 0) {
                body[random.nextInt(body.length)] = (byte) random.nextInt();
            }
            try {
                format.apply(anyTable(), format.decode(ROOT, body)).trace();
            } catch (MalformedException expected) {
                malformed++;
            }
        }
        assertThat(malformed).isBetween(500, 4500);
    }
}
