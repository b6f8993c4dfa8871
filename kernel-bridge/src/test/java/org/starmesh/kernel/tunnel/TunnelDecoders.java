package org.starmesh.kernel.tunnel;

import java.util.List;
import org.starmesh.kernel.NetlinkFuzzer;

/** Lists this package's decoders for the fuzzer, so that they need not be public. */
public final class TunnelDecoders {
    public static final List<NetlinkFuzzer.Decoder> ALL =
            List.of(WireGuardCodec::part, message -> VxlanRemotes.remote(message, 1));

    private TunnelDecoders() {}
}
