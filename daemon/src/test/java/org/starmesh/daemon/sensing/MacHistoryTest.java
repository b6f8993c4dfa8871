package org.starmesh.daemon.sensing;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.starmesh.kernel.MacAddress;

class MacHistoryTest {
    private static final MacAddress ONE = new MacAddress(0x020000000001L);
    private static final MacAddress TWO = new MacAddress(0x020000000002L);

    private final MacHistory history = new MacHistory();

    @Test
    void aNewMacAddressIsNoRivalUntilTheOldOneReturns() {
        history.heard(ONE, 0);
        history.heard(TWO, 1000);
        history.heard(TWO, 2000);
        assertThat(history.rival(2000)).isEmpty();
        history.heard(ONE, 3000);
        assertThat(history.rival(3000)).contains(TWO);
        assertThat(history.rival(63_000)).isEmpty();
        assertThat(history.current(63_000)).isEmpty();
    }

    @Test
    void aRenumberedNodeDoesNotOverlapWithItself() {
        MacHistory renumbered = new MacHistory();
        history.heard(ONE, 0);
        history.heard(ONE, 1000);
        renumbered.heard(ONE, 2000);
        renumbered.heard(ONE, 3000);
        assertThat(history.overlaps(renumbered)).isFalse();
        history.heard(ONE, 4000);
        assertThat(history.overlaps(renumbered)).isTrue();
    }
}
