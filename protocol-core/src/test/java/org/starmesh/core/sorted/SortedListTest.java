package org.starmesh.core.sorted;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SortedListTest {
    @Property(tries = 30, seed = "1")
    void itBehavesLikeASortedSetAndNamesWhatChanged(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        TreeSet<Integer> model = new TreeSet<>();
        SortedList<Integer> list = SortedList.empty();
        for (int step = 0; step < 20; step++) {
            List<Integer> added = someNumbers(random);
            List<Integer> removed = someNumbers(random);
            TreeSet<Integer> before = new TreeSet<>(model);
            removed.forEach(model::remove);
            model.addAll(added);
            SortedList<Integer> next = list.with(added, removed);

            List<Integer> came = new ArrayList<>();
            List<Integer> went = new ArrayList<>();
            next.changesSince(list, came::add, went::add);
            assertThat(next).isEqualTo(List.copyOf(model)).isEqualTo(SortedList.of(List.copyOf(model)));
            assertThat(next.equals(list)).isEqualTo(model.equals(before));
            assertThat(came)
                    .isEqualTo(model.stream()
                            .filter(each -> !before.contains(each))
                            .toList());
            assertThat(went)
                    .isEqualTo(before.stream()
                            .filter(each -> !model.contains(each))
                            .toList());
            assertThat(removed.stream().filter(next::has))
                    .containsExactlyElementsOf(
                            removed.stream().filter(model::contains).toList());
            list = next;
        }
    }

    private static List<Integer> someNumbers(SplittableRandom random) {
        int from = random.nextInt(2000);
        return random.ints(random.nextBoolean() ? random.nextInt(3) : random.nextInt(3000), from, from + 1000)
                .distinct()
                .sorted()
                .boxed()
                .toList();
    }

    @Test
    void oneChangeInALargeListReadsFewElements() {
        int[] reads = {0};
        class Counted implements Comparable<Counted> {
            final int value;

            Counted(int value) {
                this.value = value;
            }

            @Override
            public int compareTo(Counted other) {
                reads[0]++;
                return value - other.value;
            }
        }
        SortedList<Counted> large = SortedList.of(
                IntStream.range(0, 50_000).mapToObj(i -> new Counted(2 * i)).toList());
        Counted odd = new Counted(60_001);
        List<Counted> changes = new ArrayList<>();

        large.with(List.of(odd), List.of()).changesSince(large, changes::add, changes::add);

        assertThat(changes).containsExactly(odd);
        assertThat(reads[0]).isLessThan(2000);
    }

    @Test
    void anEditorAppliesTheLastWordOnEachElement() {
        SortedListEditor<Integer> editor = new SortedListEditor<>(SortedList.of(List.of(1, 2, 3)));
        editor.remove(1);
        editor.put(1);
        editor.put(4);
        editor.remove(4);
        SortedList<Integer> unchanged = editor.toList();
        editor.remove(2);
        editor.put(5);

        assertThat(unchanged).containsExactly(1, 2, 3);
        assertThat(editor.toList()).containsExactly(1, 3, 5).isSameAs(editor.toList());
    }
}
