package org.starmesh.core.demand;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.sorted.SortedList;

class PrefixSetTest {
    private final SplittableRandom random = new SplittableRandom(1);

    /** Only the first byte varies, so that prefixes often nest. */
    private Prefix anyPrefix() {
        byte[] bytes = new byte[random.nextBoolean() ? 4 : 16];
        bytes[0] = (byte) random.nextInt(256);
        int length = random.nextInt(10);
        return new Prefix(Address.of(bytes).masked(length), length);
    }

    @Test
    void searchesAgreeWithAScan() {
        for (int round = 0; round < 2000; round++) {
            List<Prefix> all = Stream.generate(this::anyPrefix)
                    .limit(random.nextInt(30))
                    .distinct()
                    .sorted()
                    .toList();
            PrefixSet set = new PrefixSet(SortedList.of(all));
            Prefix outer = anyPrefix();
            SearchTarget target = new SearchTarget(outer.address(), random.nextInt(5));

            assertThat(set.longestMatch(target))
                    .isEqualTo(all.stream()
                            .filter(target::isAnsweredBy)
                            .max(Comparator.comparingInt(Prefix::length))
                            .orElse(null));
            assertThat(set.hasAnyWithin(outer))
                    .isEqualTo(all.stream()
                            .anyMatch(each -> each.length() >= outer.length() && outer.contains(each.address())));
        }
    }
}
