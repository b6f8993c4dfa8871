package org.starmesh.core.tree;

import org.starmesh.core.RouterId;
import org.starmesh.core.exchange.Delta;
import org.starmesh.core.exchange.ReportFormat;
import org.starmesh.core.wire.MalformedException;

/** Source trees as reports. */
public record TreeFormat(Known known) implements ReportFormat<Report> {
    public static final TreeFormat UNSHARED = new TreeFormat(Known.NOTHING);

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
        return base.with((Difference) delta, known);
    }

    @Override
    public Delta decode(RouterId sender, byte[] body) throws MalformedException {
        return DifferenceCodec.decode(sender, body);
    }
}
