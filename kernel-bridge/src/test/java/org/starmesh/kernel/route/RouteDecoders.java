package org.starmesh.kernel.route;

import java.util.List;
import org.starmesh.kernel.NetlinkFuzzer;

/** Lists this package's decoders for the fuzzer, so that they need not be public. */
public final class RouteDecoders {
    public static final List<NetlinkFuzzer.Decoder> ALL = List.of(
            KernelEvents::decode,
            RouteCodec::decode,
            PolicyRule::decode,
            InterfaceCodec::device,
            InterfaceCodec::address,
            InterfaceCodec::neighbor);

    private RouteDecoders() {}
}
