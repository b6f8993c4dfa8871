package org.starmesh.kernel.sys;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.starmesh.kernel.InNamespace;

class CapabilityTest extends InNamespace {
    @Test
    void whoeverCanConfigureInterfacesHasTheCapability() throws Exception {
        assertThat(Capability.NET_ADMIN.isHeld()).isTrue();
    }
}
