package org.starmesh.core.modes;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.engine.Engine;
import org.starmesh.core.engine.ModeDefinition;
import org.starmesh.core.engine.OneWayProtocol;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.Message;

class ModeTest {
    /** The modes of the first release. A mode that is added later need not be listed. */
    private static final List<Mode> RELEASED =
            List.of(Mode.STAR, Mode.STAR_ORA, Mode.DST, Mode.BEST, Mode.NSR, Mode.LVRI, Mode.STARA);

    private static List<Mode> releasedThat(Predicate<Mode> property) {
        return RELEASED.stream().filter(property).toList();
    }

    @Test
    void theReleasedModesKeepTheirNumbersAndProperties() {
        assertThat(RELEASED).map(mode -> mode.definition().wireNumber()).containsExactly(1, 1, 2, 3, 4, 5, 6);
        assertThat(releasedThat(Mode::isOnDemand)).containsExactly(Mode.DST, Mode.NSR, Mode.LVRI, Mode.STARA);
        assertThat(releasedThat(Mode::encapsulates)).containsExactly(Mode.NSR);
        assertThat(releasedThat(Mode::usesDataPort)).containsExactly(Mode.NSR, Mode.STARA);
        assertThat(releasedThat(Mode::isMultipath)).containsExactly(Mode.STARA);
        assertThat(releasedThat(Mode::usesOneWayLinks)).containsExactly(Mode.STARA);
        assertThat(releasedThat(Mode::usesDrift)).containsExactly(Mode.STAR, Mode.LVRI);
    }

    @ParameterizedTest
    @EnumSource
    void noOtherProtocolHasTheSameWireNumberOrDataFormat(Mode mode) {
        ModeDefinition own = mode.definition();
        assertThat(own.wireNumber()).isBetween(1, 255);
        assertThat(Arrays.stream(Mode.values())
                        .map(Mode::definition)
                        .filter(other -> other.getClass() != own.getClass()))
                .noneMatch(other -> other.wireNumber() == own.wireNumber())
                .noneMatch(other -> mode.usesDataPort() && other.dataFormat().equals(own.dataFormat()));
    }

    @ParameterizedTest
    @EnumSource
    void aModeClaimsOneWayLinksExactlyIfItsProtocolHandlesThem(Mode mode) {
        class Recorder implements ModeDefinition {
            Protocol protocol;

            @Override
            public int wireNumber() {
                return mode.definition().wireNumber();
            }

            @Override
            public Message read(RouterId sender, int type, ByteReader value) {
                throw new AssertionError("no datagram is sent");
            }

            @Override
            public Protocol newProtocol(
                    Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
                protocol = mode.definition().newProtocol(settings, outbox, neighborhood, random);
                return protocol;
            }
        }
        Recorder recorder = new Recorder();
        new Engine(recorder, Settings.of(new RouterId(1)), new SplittableRandom(1));

        assertThat(recorder.protocol instanceof OneWayProtocol).isEqualTo(mode.usesOneWayLinks());
    }

    @Test
    void aDataDatagramIsReadByTheModeThatItsFirstByteNames() {
        assertThat(describeData("d2 00000007 00 0a000001 01 0a000002")).startsWith("stara probe 00000007");
        assertThat(describeData("")).isEqualTo("malformed: cut short");
        assertThat(describeData("d1 00 00 01 00 0a000001 0a000002"))
                .isEqualTo("malformed: no IP packet follows the source route");
        assertThat(describeData("77 00 00 01 00 0a000001 0a000002")).startsWith("malformed: not a source route");
    }

    private static String describeData(String hex) {
        return String.join(
                "", DatagramText.describeData(ByteBuffer.wrap(HexFormat.of().parseHex(hex.replace(" ", "")))));
    }

    @Test
    void askingOneModeLoadsNoClassOfAnother() throws Exception {
        Set<String> loaded = new TreeSet<>();
        URL[] classes = {Mode.class.getProtectionDomain().getCodeSource().getLocation()};
        try (URLClassLoader loader = new URLClassLoader(classes, ClassLoader.getPlatformClassLoader()) {
            @Override
            protected Class<?> findClass(String name) throws ClassNotFoundException {
                loaded.add(name);
                return super.findClass(name);
            }
        }) {
            Class<?> modes = loader.loadClass(Mode.class.getName());
            modes.getMethod("isOnDemand").invoke(modes.getField("DST").get(null));
        }

        List<String> packages = Arrays.stream(Mode.values())
                .map(mode -> mode.definition().getClass().getPackageName() + ".")
                .toList();
        assertThat(loaded)
                .filteredOn(name -> packages.stream().anyMatch(name::startsWith))
                .containsExactly(Mode.DST.definition().getClass().getName());
    }
}
