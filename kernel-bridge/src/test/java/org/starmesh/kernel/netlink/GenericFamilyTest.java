package org.starmesh.kernel.netlink;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.starmesh.kernel.InNamespace;

class GenericFamilyTest extends InNamespace {
    @Test
    void genericFamiliesAreFoundByName() throws Exception {
        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.GENERIC)) {
            assertThat(GenericFamily.find(socket, "nlctrl"))
                    .contains(new GenericFamily("nlctrl", 16, Map.of("notify", 16)));
            assertThat(GenericFamily.find(socket, "absent")).isEmpty();
        }
    }
}
