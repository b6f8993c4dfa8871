package org.starmesh.core.survey;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;

/** What a wave asks. */
sealed interface Topic {
    int PATH_THERE = 8;
    int PATH_BACK = 9;

    /** Null for a topic of a later release. */
    static @Nullable Topic read(ByteReader in) throws MalformedException {
        int kind = in.u8();
        if (kind / 2 < Census.SCOPES.size()) {
            return new Census(Census.SCOPES.get(kind / 2), kind % 2 == 1);
        } else if (kind != PATH_THERE && kind != PATH_BACK) {
            return null;
        }
        Address destination = in.address();
        Optional<Address> source = in.flag() ? Optional.of(in.address()) : Optional.empty();
        if (source.isPresent() && source.get().isIpv4() != destination.isIpv4()) {
            throw new MalformedException("a trace's addresses are of two families");
        }
        return new Path(destination, source, kind == PATH_BACK, AnswerCodec.readRouters(in));
    }

    void writeTo(ByteWriter out);

    String describe();

    /**
     * Every router's account of itself.
     *
     * @param wantsNames if not, only a digest of each name is told, which saves a quarter of the bytes
     */
    record Census(Survey.Scope scope, boolean wantsNames) implements Topic {
        private static final List<Survey.Scope> SCOPES =
                List.of(Survey.Scope.LINKS, Survey.Scope.HISTORY, Survey.Scope.PROBLEMS);

        @Override
        public void writeTo(ByteWriter out) {
            out.u8(2 * SCOPES.indexOf(scope) + (wantsNames ? 1 : 0));
        }

        @Override
        public String describe() {
            return "survey of " + scope.name().toLowerCase(Locale.ROOT) + (wantsNames ? " and names" : "");
        }
    }

    /**
     * What each router does with a packet.
     *
     * @param sourceRoute the routers that the packet is to visit after the receiver, in a mode where the source chooses
     */
    record Path(Address destination, Optional<Address> source, boolean isBack, List<RouterId> sourceRoute)
            implements Topic {
        @Override
        public void writeTo(ByteWriter out) {
            out.u8(isBack ? PATH_BACK : PATH_THERE).address(destination).flag(source.isPresent());
            source.ifPresent(out::address);
            AnswerCodec.writeRouters(sourceRoute, out);
        }

        @Override
        public String describe() {
            return "trace " + (isBack ? "back " : "") + "to " + destination;
        }
    }
}
