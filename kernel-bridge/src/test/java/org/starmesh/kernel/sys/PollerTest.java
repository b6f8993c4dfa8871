package org.starmesh.kernel.sys;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.starmesh.kernel.InNamespace;
import org.starmesh.kernel.route.KernelEvents;

class PollerTest extends InNamespace {
    @Test
    @Timeout(20)
    void aWaitEndsOnAWakeUpOrOnInput() throws Exception {
        try (Poller poller = Poller.open();
                DescriptorSet set = DescriptorSet.open();
                KernelEvents events = KernelEvents.open(netlink)) {
            set.add(events.descriptor());
            new Thread(poller::wakeUp).start();
            assertThat(poller.await(new int[0], -1)).isEmpty();

            here.ip("link set a0 mtu 1300");

            assertThat(poller.await(new int[] {set.descriptor()}, -1)).containsExactly(set.descriptor());
            assertThat(set.ready()).containsExactly(events.descriptor());
        }
    }
}
