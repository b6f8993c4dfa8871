package org.starmesh.kernel.wifi;

import java.util.List;
import org.starmesh.kernel.NetlinkFuzzer;

/** Lists this package's decoders for the fuzzer, so that they need not be public. */
public final class WifiDecoders {
    public static final List<NetlinkFuzzer.Decoder> ALL = List.of(
            Nl80211Codec::station,
            Nl80211Codec::meshForwarding,
            Nl80211Codec::event,
            RadioCodec::radioInterface,
            RadioCodec::typesBesideP2p);

    private WifiDecoders() {}
}
