package org.starmesh.lab;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** Reads a NetJSON NetworkGraph as a layout of Wi-Fi links. */
final class NetJson {
    private static final int MAX_MEGABYTES = 4;

    private NetJson() {}

    static Layout read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] document = in.readNBytes(MAX_MEGABYTES << 20);
            if (in.read() >= 0) {
                throw new LabException("it is larger than " + MAX_MEGABYTES + " MB");
            }
            return layout(Json.parse(document));
        } catch (NoSuchFileException e) {
            throw new LabException(file + ": no such file");
        } catch (IOException | LabException e) {
            throw new LabException(file + ": " + e.getMessage());
        }
    }

    private static Layout layout(Json graph) {
        if (!graph.get("type").text().equalsIgnoreCase("NetworkGraph")) {
            throw new LabException("$.type must be NetworkGraph");
        }
        Map<String, Integer> numbers = new HashMap<>();
        for (Json node : graph.get("nodes").items()) {
            if (numbers.put(node.get("id").text(), numbers.size()) != null) {
                throw new LabException(node.path() + " repeats an earlier node's id");
            }
        }
        if (numbers.size() < 2 || numbers.size() > Layout.MAX_NODES) {
            throw new LabException("it must have from 2 to " + Layout.MAX_NODES + " nodes, not " + numbers.size());
        }
        // A link that is listed from both ends gives each direction its own entry's forward figure.
        Map<Layout.Link, Loss> links = new HashMap<>();
        for (Json link : graph.get("links").items()) {
            int source = number(link.get("source"), numbers);
            int target = number(link.get("target"), numbers);
            links.put(new Layout.Link(source, target, 0), loss(link, "delivery_forward"));
            links.putIfAbsent(new Layout.Link(target, source, 0), loss(link, "delivery_reverse"));
        }
        return new Layout(numbers.size(), links);
    }

    private static int number(Json id, Map<String, Integer> numbers) {
        Integer number = numbers.get(id.text());
        if (number == null) {
            throw new LabException(id.path() + " is not the id of a node");
        }
        return number;
    }

    private static Loss loss(Json link, String direction) {
        Json delivery = link.get("properties").get(direction);
        if (delivery.present()) {
            if (delivery.number() < 0 || delivery.number() > 1) {
                throw new LabException(delivery.path() + " must be from 0 to 1");
            }
            return Loss.withMacRetries(1 - delivery.number());
        }
        Json etx = link.get("cost");
        if (etx.number() < 1) {
            throw new LabException(etx.path() + " is read as ETX, so it must be 1 or more");
        }
        return Loss.withMacRetries(1 - 1 / Math.sqrt(etx.number()));
    }
}
