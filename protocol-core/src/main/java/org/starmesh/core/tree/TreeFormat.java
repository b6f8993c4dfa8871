package org.starmesh.core.tree;

import org.starmesh.core.RouterId;
import org.starmesh.core.exchange.Delta;
import org.starmesh.core.exchange.ReportFormat;
import org.starmesh.core.wire.MalformedException;

/** Lets the report exchange carry source trees. */
public record TreeFormat(Interner interner) implements ReportFormat<TreeReport> {
    public static final TreeFormat UNSHARED = new TreeFormat(Interner.NOTHING);

    @Override
    public TreeReport empty(RouterId sender) {
        return TreeReport.empty(sender);
    }

    @Override
    public int size(TreeReport report) {
        int size = report.tree().size()
                + report.declined().size()
                + report.detours().size();
        for (Announcement announcement : report.announcements().values()) {
            size += announcement.prefixes().size();
        }
        return size;
    }

    @Override
    public Delta between(TreeReport older, TreeReport newer) {
        return newer.since(older);
    }

    @Override
    public TreeReport apply(TreeReport base, Delta delta) throws MalformedException {
        return base.with((TreeDelta) delta, interner);
    }

    @Override
    public Delta decode(RouterId sender, byte[] body) throws MalformedException {
        return TreeDeltaCodec.decode(sender, body);
    }
}
