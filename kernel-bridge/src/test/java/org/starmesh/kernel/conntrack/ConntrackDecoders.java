package org.starmesh.kernel.conntrack;

import java.util.List;
import org.starmesh.kernel.NetlinkFuzzer;

/** Lists this package's decoders for the fuzzer, so that they need not be public. */
public final class ConntrackDecoders {
    public static final List<NetlinkFuzzer.Decoder> ALL = List.of(TrackedFlow::decode);

    private ConntrackDecoders() {}
}
