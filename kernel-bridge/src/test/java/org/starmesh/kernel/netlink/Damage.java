package org.starmesh.kernel.netlink;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.starmesh.kernel.NetlinkFuzzer;

/** Cuts and corrupts a real message at every byte, and checks that no decoder throws anything but a KernelException. */
public final class Damage {
    private Damage() {}

    public static void assertSurvived(NetlinkMessage message) {
        byte[] body = new byte[message.body().limit()];
        message.body().get(0, body);
        NetlinkRequest request = new NetlinkRequest(message.type(), message.flags()).bytes(body);
        byte[] whole = new byte[request.size()];
        request.writeTo(ByteBuffer.wrap(whole), 1);

        for (int length = 1; length < whole.length; length++) {
            ByteBuffer cut = ByteBuffer.wrap(Arrays.copyOf(whole, length));
            assertThatThrownBy(() -> NetlinkMessage.split(cut)).hasMessageContaining("cut short");
        }
        for (int at = 0; at < body.length; at++) {
            NetlinkFuzzer.decodeEveryWay(
                    new NetlinkMessage(message.type(), message.flags(), 1, Attributes.slice(message.body(), 0, at)));
            byte[] corrupt = whole.clone();
            corrupt[NetlinkMessage.HEADER_BYTES + at] ^= (byte) 0x86;
            NetlinkFuzzer.fuzzerTestOneInput(corrupt);
        }
    }
}
