package org.starmesh.core.tree;

import java.util.function.UnaryOperator;
import org.starmesh.core.RouterId;
import org.starmesh.core.exchange.Delta;
import org.starmesh.core.exchange.ReportFormat;
import org.starmesh.core.wire.MalformedException;

/** Source trees as reports. The function gives an equal announcement that is in memory already, if there is one. */
public record TreeFormat(UnaryOperator<Announcement> shared) implements ReportFormat<Report> {
    public static final TreeFormat UNSHARED = new TreeFormat(UnaryOperator.identity());

    @Override
    public Report empty(RouterId sender) {
        return Report.empty(sender);
    }

    @Override
    public Delta between(Report older, Report newer) {
        return newer.since(older);
    }

    @Override
    public Report apply(Report base, Delta delta) throws MalformedException {
        return base.with((Difference) delta, shared);
    }

    @Override
    public Delta decode(RouterId sender, byte[] body) throws MalformedException {
        return DifferenceCodec.decode(sender, body);
    }
}
