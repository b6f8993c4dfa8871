package org.starmesh.kernel.wifi;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.starmesh.kernel.InNamespace;

class WifiDeviceTest extends InNamespace {
    @Test
    void aCableIsNoRadio() throws Exception {
        assertThat(WifiDevice.open(a0)).isEmpty();
        assertThat(RadioUse.of(a0)).isEmpty();
    }
}
