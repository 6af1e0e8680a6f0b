"""What a multiplier proves."""


class Evidence:
    def gap(self) -> float:
        raise NotImplementedError
