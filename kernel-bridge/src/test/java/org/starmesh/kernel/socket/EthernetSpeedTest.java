package org.starmesh.kernel.socket;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.starmesh.kernel.InNamespace;

class EthernetSpeedTest extends InNamespace {
    @Test
    void aVirtualCablesSpeedCanBeReadButIsNotBelieved() {
        assertThat(EthernetSpeed.claimedBy(a0)).hasValue(10_000_000_000L);
        assertThat(EthernetSpeed.of(a0)).isEmpty();
    }
}
