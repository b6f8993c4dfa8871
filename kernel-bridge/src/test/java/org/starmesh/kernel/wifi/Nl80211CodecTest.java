package org.starmesh.kernel.wifi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.kernel.wifi.Recordings.decodeAll;
import static org.starmesh.kernel.wifi.Recordings.recorded;
import static org.starmesh.kernel.wifi.Recordings.resource;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.netlink.Damage;
import org.starmesh.kernel.netlink.GenericFamily;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.RawNetlink;
import org.starmesh.kernel.sys.Structs;

/**
 * The recordings come from "lab/guest/run --capture". Beside each lies iw's printout of the same reply, which gives the
 * expected values.
 */
class Nl80211CodecTest {
    private static final MacAddress FAR_RADIO = new MacAddress(0x02_00_00_00_01_00L);

    @ParameterizedTest
    @ValueSource(strings = {"ibss", "802.11s"})
    void aStationReadsAsIwReadsIt(String mode) throws Exception {
        String iw = new String(resource(mode + ".station"), StandardCharsets.UTF_8);

        assertThat(decodeAll(mode, Nl80211Codec::station))
                .containsExactly(new Station(
                        FAR_RADIO,
                        OptionalLong.of(number(iw, "tx packets")),
                        OptionalLong.of(number(iw, "tx retries")),
                        OptionalLong.of(number(iw, "tx failed")),
                        OptionalLong.of(number(iw, "inactive time")),
                        OptionalInt.of((int) number(iw, "signal avg")),
                        OptionalLong.of(number(iw, "tx bitrate", 1e6)),
                        OptionalLong.empty()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ibss", "802.11s"})
    void aCutLinkLosesPacketsAndInTheEndItsStation(String mode) throws Exception {
        List<StationEvent> events = decodeAll(mode, Nl80211Codec::event);

        assertThat(events).extracting(StationEvent::mac).containsOnly(FAR_RADIO);
        assertThat(events)
                .extracting(StationEvent::kind)
                .endsWith(StationEvent.Kind.PACKET_LOSS, StationEvent.Kind.REMOVED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ibss", "802.11s", "interfaces"})
    @Tag("slow")
    void everyRecordedMessageMayBeCutOrCorruptedAtAnyByte(String mode) throws Exception {
        assertThat(recorded(mode)).isNotEmpty().allSatisfy(Damage::assertSurvived);
    }

    @Test
    void aDriverMayTellNothingButTheAddress() throws Exception {
        NetlinkRequest bare = GenericFamily.request(32, 19, 0).attribute(Nl80211Codec.ATTR_MAC, FAR_RADIO.bytes());

        OptionalLong none = OptionalLong.empty();
        assertThat(Nl80211Codec.station(RawNetlink.asReceived(bare)))
                .contains(new Station(FAR_RADIO, none, none, none, none, OptionalInt.empty(), none, none));
    }

    @Test
    void theAverageSignalAndTheExpectedThroughputAreRead() throws Exception {
        ByteBuffer info = Structs.allocate(24);
        info.putShort((short) 5).putShort((short) 7).put(new byte[] {-60, 0, 0, 0});
        info.putShort((short) 5).putShort((short) 13).put(new byte[] {-70, 0, 0, 0});
        info.putShort((short) 8).putShort((short) 27).putInt(24_500);
        NetlinkRequest reply = GenericFamily.request(32, 19, 0)
                .attribute(Nl80211Codec.ATTR_MAC, FAR_RADIO.bytes())
                .attribute(21, Structs.memoryOf(info));

        Station station = Nl80211Codec.station(RawNetlink.asReceived(reply)).orElseThrow();

        assertThat(station.signalDbm()).hasValue(-70);
        assertThat(station.expectedBitsPerSecond()).hasValue(24_500_000);
    }

    @Test
    void aMeshConfigurationIsReadAndMayBeCutOrCorruptedAtAnyByte() throws Exception {
        for (int forwarding = 0; forwarding < 2; forwarding++) {
            byte[] value = {(byte) forwarding};
            NetlinkRequest reply = GenericFamily.request(30, Nl80211Codec.CMD_GET_MESH_CONFIG, 0);
            reply.sized(() -> reply.int16(35).attribute(19, value));
            NetlinkMessage message = RawNetlink.asReceived(reply);
            assertThat(Nl80211Codec.meshForwarding(message)).contains(forwarding == 1);
            Damage.assertSurvived(message);
        }
    }

    private static long number(String iw, String label) {
        return number(iw, label, 1);
    }

    private static long number(String iw, String label, double unit) {
        Matcher matcher = Pattern.compile(label + ":\\s*(-?[0-9.]+)").matcher(iw);
        assertThat(matcher.find()).as(label).isTrue();
        return Math.round(Double.parseDouble(matcher.group(1)) * unit);
    }
}
