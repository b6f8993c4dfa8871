package org.starmesh.daemon.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.text.Log;

class IdlePagesTest {
    private final List<Long> releasedAt = new ArrayList<>();
    private long nowMillis;

    private void turnForADay(IdlePages.Release release) {
        IdlePages pages = new IdlePages(release, () -> nowMillis, new Log(_line -> {}));
        for (; nowMillis < 86_400_000; nowMillis += 500) {
            pages.releaseIfDue();
        }
    }

    @Test
    void pagesAreReleasedEverMoreRarely() {
        turnForADay(() -> releasedAt.add(nowMillis));

        assertThat(releasedAt).startsWith(1000L, 2000L, 4000L).hasSize(17);
    }

    @Test
    void aFailureIsNotRepeated() {
        turnForADay(() -> {
            releasedAt.add(nowMillis);
            throw new IOException("no /proc");
        });

        assertThat(releasedAt).hasSize(1);
    }
}
