package org.starmesh.core.survey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.DownReason;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.LinkType;
import org.starmesh.core.Nameplate;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.Trace;
import org.starmesh.core.naming.NameEntry;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.MalformedException;

class AnswerFormatsTest {
    private static final NameEntry NAME = new NameEntry(
            new RouterId(0xfffffff0),
            3,
            new Nameplate("Wasserturm Süd", Optional.of(new Nameplate.Position(-33.9, -70.6))));

    private static Survey.LinkReading link(int neighbor, long bitsPerSecond) {
        return new Survey.LinkReading(
                new RouterId(neighbor),
                LinkType.TUNNEL,
                NeighborStatus.State.SEND_ONLY,
                true,
                Optional.of(Cost.LINK_LIMIT),
                100,
                OptionalInt.of(0),
                OptionalLong.of(bitsPerSecond),
                OptionalLong.of(0),
                OptionalInt.of(-91));
    }

    private static Survey.Answer answer(List<Survey.LinkReading> links, DownReason reason) {
        return new Survey.Answer(
                NAME.router(),
                NAME.plate(),
                false,
                true,
                Optional.of(Address.of(new byte[16])),
                1_000_000,
                Optional.of(List.of(new Survey.Problem("mtu", "too small", "raise it"))),
                links,
                List.of(new Survey.Departure(link(7, 1000), 90_000, Optional.of(reason))));
    }

    private static Survey.Answer read(byte[] bytes) throws MalformedException {
        ByteReader in = new ByteReader(bytes);
        return AnswerCodec.read(NameEntry.read(in), in);
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"STANDBY", "BLOCKED"})
    void anAnswerSurvivesTheWire(DownReason reason) throws MalformedException {
        Survey.Answer answer = answer(List.of(link(1, 54_000_000), link(-5, LinkSpeed.MAX_BITS_PER_SECOND)), reason);

        assertThat(read(AnswerCodec.write(NAME, answer))).isEqualTo(answer);
    }

    @ParameterizedTest
    @CsvSource({"1000,1000", "9949,9900", "9950,10000", "99999999,100000000", "1234567,1200000"})
    void aSpeedKeepsTwoDigits(long given, long kept) throws MalformedException {
        Survey.Answer answer = read(AnswerCodec.write(NAME, answer(List.of(link(1, given)), DownReason.GOODBYE)));

        assertThat(answer.links().get(0).bitsPerSecond()).hasValue(kept);
    }

    @Test
    void aSmallChunkCannotInflateWithoutBound() {
        byte[] bomb = Chunks.pack(Collections.nCopies(100, new byte[10_000]));

        assertThat(bomb.length).isLessThan(2000);
        assertThatThrownBy(() -> Chunks.unpack(bomb)).isInstanceOf(MalformedException.class);
    }

    @Test
    void damagedBytesAreReadOrRefusedButNeverCrashTheReader() {
        byte[] ofSurvey = AnswerCodec.write(NAME, answer(List.of(link(1, 5000), link(9, 5000)), DownReason.GOODBYE));
        Trace.Hop hop = new Trace.Hop(
                NAME.router(),
                Trace.Outcome.FORWARDS,
                Optional.of(new RouterId(1)),
                Optional.of(link(1, 5000)),
                List.of(new RouterId(2)),
                20,
                7,
                "eth0");
        List<byte[]> samples = List.of(
                ofSurvey, new HopAnswer(NAME, true, hop).bytes(), Chunks.pack(Collections.nCopies(9, ofSurvey)));
        Random random = new Random(1);
        int[] refused = new int[samples.size()];
        for (int round = 0; round < 60_000; round++) {
            int kind = round % samples.size();
            byte[] sample = samples.get(kind);
            byte[] damaged =
                    Arrays.copyOf(sample, random.nextBoolean() ? sample.length : 1 + random.nextInt(2 * sample.length));
            random.ints(random.nextInt(4), 0, damaged.length).forEach(at -> damaged[at] = (byte) random.nextInt());
            try {
                assertThat(
                                kind == 0
                                        ? read(damaged)
                                        : kind == 1 ? HopAnswer.read(damaged) : (Object) Chunks.unpack(damaged))
                        .isNotNull();
            } catch (MalformedException expected) {
                refused[kind]++;
            }
        }
        assertThat(Arrays.stream(refused).boxed()).allMatch(count -> count > 1000 && count < 19_000);
    }
}
