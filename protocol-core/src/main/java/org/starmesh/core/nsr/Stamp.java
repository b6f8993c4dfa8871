package org.starmesh.core.nsr;

import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;

/** The paper's link sequence number: the head's epoch and its counter, each from 1 to 254 and each wrapping. */
record Stamp(int epoch, int number) {
    static final int MAX_VALUE = 254;

    static Stamp read(ByteReader in) throws MalformedException {
        Stamp stamp = new Stamp(in.u8(), in.u8());
        if (Math.min(stamp.epoch, stamp.number) < 1 || Math.max(stamp.epoch, stamp.number) > MAX_VALUE) {
            throw new MalformedException("an epoch or a sequence number is not from 1 to " + MAX_VALUE);
        }
        return stamp;
    }

    ByteWriter writeTo(ByteWriter out) {
        return out.u8(epoch).u8(number);
    }

    boolean isAfter(Stamp other) {
        int ahead = Math.floorMod(epoch != other.epoch ? epoch - other.epoch : number - other.number, MAX_VALUE);
        return ahead > 0 && ahead < MAX_VALUE / 2;
    }

    @Override
    public String toString() {
        return epoch + "." + number;
    }
}
