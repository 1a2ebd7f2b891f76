"""The paper's steps in plain Python, as they are written. The kernels are held to this, and timed against it."""


def ordered_vector(chromosome, predecessors):
    """Section 4.3, with its status row and its matrix of predecessors."""
    status = [0] * len(chromosome)
    matrix = [list(row) for row in predecessors]
    vector = []
    position = 0
    while position < len(chromosome):
        task = chromosome[position]
        if status[position] == 0 and all(entry is None for entry in matrix[task]):
            vector.append(task)
            status[position] = 1
            for row in matrix:
                for column, entry in enumerate(row):
                    if entry == task:
                        row[column] = None
            position = 0
        else:
            position += 1
    return vector


def stations_of(vector, times, predecessors, cycle, best_fit):
    """Section 4.4, or 4.9 with `best_fit`."""
    waiting, placed, stations = list(vector), set(), []

    def fits(task):
        return all(time <= left for time, left in zip(times[task], idle, strict=True))

    def take(task):
        waiting.remove(task)
        placed.add(task)
        stations[-1].append(task)
        idle[:] = [left - time for time, left in zip(times[task], idle, strict=True)]

    while waiting:
        stations.append([])
        idle = [cycle] * len(times[0])
        while waiting and fits(waiting[0]):
            take(waiting[0])
        while best_fit and (
            able := [task for task in waiting if placed.issuperset(predecessors[task]) and fits(task)]
        ):
            take(min(able, key=lambda task: sum(idle) - sum(times[task])))
    return stations


def figures_of(stations, sequence, times, cycle):
    """η_avg (section 4.4) and the makespan (section 4.5)."""
    loads = [
        [sum(times[task][model] for task in station) for station in stations] for model in range(len(times[0]))
    ]
    efficiencies = [100 * sum(row) / (cycle * sum(load > 0 for load in row)) for row in loads]
    completion = [0] * len(stations)
    for model in sequence:
        for station, load in enumerate(loads[model]):
            completion[station] = max(completion[station], completion[station - 1] if station else 0) + load
    return sum(efficiencies) / len(efficiencies), completion[-1]


def evaluate(tasks, models, times, predecessors, cycle, best_fit=False):
    stations = stations_of(ordered_vector(tasks, predecessors), times, predecessors, cycle, best_fit)
    return stations, *figures_of(stations, models, times, cycle)
