package org.starmesh.core.exchange;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.timing.Backlog;
import org.starmesh.core.link.timing.LinkTiming;
import org.starmesh.core.output.Budget;
import org.starmesh.core.tree.LinkState;
import org.starmesh.core.tree.SourceTree;
import org.starmesh.core.tree.TreeDelta;
import org.starmesh.core.tree.TreeFormat;
import org.starmesh.core.tree.TreeReport;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

class ReportSubscriberTest {
    private static final RouterId SENDER = new RouterId(1);
    private static final int ROOM = 1000;

    private final ReportPublisher<TreeReport> publisher = new ReportPublisher<>(SENDER, TreeFormat.UNSHARED);
    private final ReportSubscriber<TreeReport> subscriber = new ReportSubscriber<>(
            SENDER,
            TreeFormat.UNSHARED,
            new LinkTiming(new Budget(), new Backlog(), () -> false, new SplittableRandom(1)),
            0);

    @Test
    void aDifferenceIsNeverAppliedToTheWrongBase() throws MalformedException {
        assertThat(deliver(publishLine(2))).isEqualTo(2);
        List<Message> overtaken = publishLine(3);
        assertThat(deliver(publishLine(4))).isEqualTo(-1);
        assertThat(subscriber.requestAt()).isLessThan(100);

        assertThat(deliver(publisher.answer(subscriber.request(ROOM, 0), ROOM, 1)))
                .isEqualTo(4);
        assertThat(deliver(overtaken)).isEqualTo(-1);
        assertThat(subscriber.requestAt()).isEqualTo(Router.NEVER);
    }

    @Test
    void fragmentsMayArriveInAnyOrderAndTwice() throws MalformedException {
        List<Message> fragments = new ArrayList<>(publishLine(2000));
        assertThat(fragments).hasSizeGreaterThan(5);
        Message first = fragments.remove(0);
        Collections.reverse(fragments);

        assertThat(deliver(fragments)).isEqualTo(-1);
        assertThat(deliver(fragments)).isEqualTo(-1);
        assertThat(deliver(List.of(first))).isEqualTo(2000);
    }

    @Test
    void aNeighborFarBehindIsGivenTheWholeReport() throws MalformedException {
        deliver(publishLine(1));
        IntStream.range(2, 30).forEach(this::publishLine);

        assertThat(deliver(publisher.answer(subscriber.request(ROOM, 0), ROOM, 1)))
                .isEqualTo(29);
    }

    @Test
    void aLargeReportIsForgottenOnceMostOfItHasGone() throws MalformedException {
        publishLine(2500);
        List<Message> update = publishLine(3);

        assertThat(update)
                .singleElement()
                .isInstanceOfSatisfying(
                        ReportMessage.Update.class,
                        whole -> assertThat(whole.span()).isEqualTo(new ReportMessage.Span(0, 2)));
        assertThat(deliver(update)).isEqualTo(3);
    }

    @Test
    void aCopyThatGarbagePushedAheadRecovers() throws MalformedException {
        publishLine(3);
        TreeDelta nothing = new TreeDelta(List.of(), List.of(), List.of());
        assertThat(deliver(List.of(new ReportMessage.Update(SENDER, new ReportMessage.Span(0, 1_000_000), nothing))))
                .isZero();
        deliver(List.of(publisher.version()));
        assertThat(subscriber.requestAt()).isLessThan(100);

        assertThat(deliver(publisher.answer(subscriber.request(ROOM, 0), ROOM, 1)))
                .isEqualTo(3);
    }

    private List<Message> publishLine(int length) {
        List<LinkState> links = IntStream.rangeClosed(1, length)
                .mapToObj(i -> new LinkState(new RouterId(i), new RouterId(i + 1), 16, 1))
                .toList();
        publisher.publish(new TreeReport(SourceTree.of(SENDER, links), Set.of()));
        return publisher.since(publisher.version().version() - 1, ROOM, 8);
    }

    /** The size of the last tree that the messages completed, or -1. */
    private int deliver(List<Message> messages) throws MalformedException {
        int size = -1;
        for (Message message : messages) {
            size = subscriber
                    .receive((ReportMessage) message, 0)
                    .map(report -> report.tree().size())
                    .orElse(size);
        }
        return size;
    }
}
