package org.starmesh.core.naming;

import java.util.Arrays;
import java.util.Optional;
import java.util.zip.CRC32;
import org.starmesh.core.Nameplate;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;

/**
 * One router's nameplate, as others hold it.
 *
 * @param version chosen by that router, and raised with each change; 0 if it has never had a name
 */
public record NameEntry(RouterId router, int version, Nameplate plate) {
    static final int MAX_VERSION = 1 << 28;

    private static final int HAS_POSITION = 1;

    public static NameEntry blank(RouterId router) {
        return new NameEntry(router, 0, Nameplate.BLANK);
    }

    public static NameEntry read(ByteReader in) throws MalformedException {
        RouterId router = in.router();
        int head = in.varintUpTo(2 * MAX_VERSION + HAS_POSITION);
        String name = in.text(Nameplate.MAX_NAME_BYTES);
        Optional<Nameplate.Position> position = Optional.empty();
        if ((head & HAS_POSITION) != 0) {
            position = Optional.of(new Nameplate.Position(readDegrees(in, 90), readDegrees(in, 180)));
        }
        return new NameEntry(router, head / 2, new Nameplate(name, position));
    }

    private static double readDegrees(ByteReader in, int limit) throws MalformedException {
        double degrees = (double) in.u32() / Nameplate.Position.STEPS_PER_DEGREE;
        if (Math.abs(degrees) > limit) {
            throw new MalformedException("a position is not on the earth");
        }
        return degrees;
    }

    public ByteWriter writeTo(ByteWriter out) {
        out.router(router)
                .varint(2L * version + (plate.position().isPresent() ? HAS_POSITION : 0))
                .text(plate.name());
        plate.position().ifPresent(at -> out.u32(steps(at.latitude())).u32(steps(at.longitude())));
        return out;
    }

    private static int steps(double degrees) {
        return (int) Math.round(degrees * Nameplate.Position.STEPS_PER_DEGREE);
    }

    /** A restarted router may use a version again. The bytes then decide, so that all routers choose alike. */
    boolean supersedes(NameEntry other) {
        return version != other.version ? version > other.version : Arrays.compare(bytes(), other.bytes()) > 0;
    }

    /** An entry without a nameplate, which has a 13-bit checksum of this one's in the place of its version. */
    public NameEntry digest() {
        CRC32 checksum = new CRC32();
        checksum.update(new NameEntry(router, 0, plate).bytes());
        return new NameEntry(router, (int) checksum.getValue() & 0x1fff, Nameplate.BLANK);
    }

    byte[] bytes() {
        return writeTo(new ByteWriter()).toArray();
    }

    String describe() {
        return router + " is named \"" + plate.name() + "\""
                + plate.position()
                        .map(at -> ", at " + at.latitude() + ", " + at.longitude())
                        .orElse("") + ", version " + version;
    }
}
